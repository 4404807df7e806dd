"""The letter network: a strip of any width in, each frame's letter, writing and way up out."""

from torch import Tensor, nn

from docsort.language.alphabet import STRIP_HEIGHT, SYMBOLS, WRITINGS

_FEATURES = 144

Pair = tuple[int, int]


def _convolution(
    inputs: int, outputs: int, kernel: Pair, stride: Pair = (1, 1), padding: Pair = (1, 1), spread: int = 1
) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, kernel, stride, padding, dilation=(1, spread), bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class LetterNetwork(nn.Module):  # type: ignore[misc, unused-ignore]
    """A frame sees six letters on either side: enough to tell a Cyrillic capital from its Latin twin."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = _convolution(1, 16, (4, 4), (2, 2))
        self.edges = _convolution(16, 48, (3, 3), (2, 2))
        self.strokes = _convolution(48, 48, (3, 3))
        self.shrink = _convolution(48, 64, (3, 3), (2, 1))
        self.letters = _convolution(64, _FEATURES, (STRIP_HEIGHT // 8, 3), padding=(0, 1))
        self.context = nn.ModuleList(
            _convolution(_FEATURES, _FEATURES, (1, 3), padding=(0, spread), spread=spread)
            for spread in (1, 2, 4, 7)
        )
        self.head = nn.Conv2d(_FEATURES, len(SYMBOLS) + len(WRITINGS) + 1, 1)

    def forward(self, strips: Tensor) -> Tensor:
        """Ink from 0 to 1, shaped (n, 1, 32, width), to logits: of the symbols, the writings, and upside down."""
        x = self.edges(self.stem(strips))
        x = self.letters(self.shrink(x + self.strokes(x)))
        for layer in self.context:
            x = x + layer(x)
        logits: Tensor = self.head(x)[:, :, 0].transpose(1, 2)
        return logits
