"""The letter network: a strip of any width in, each frame's letter out."""

from torch import Tensor, nn

from datasets.layers import convolution
from docsort.language.alphabet import STRIP_HEIGHT, SYMBOLS

_FEATURES = 144


class LetterNetwork(nn.Module):  # type: ignore[misc, unused-ignore]
    """A frame sees six letters on either side: enough to tell a Cyrillic capital from its Latin twin."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = convolution(1, 16, 4, 2)
        self.edges = convolution(16, 48, 3, 2)
        self.strokes = convolution(48, 48)
        self.shrink = convolution(48, 64, 3, (2, 1))
        self.letters = convolution(64, _FEATURES, (STRIP_HEIGHT // 8, 3), padding=(0, 1))
        self.context = nn.ModuleList(
            convolution(_FEATURES, _FEATURES, (1, 3), dilation=(1, spread)) for spread in (1, 2, 4, 7)
        )
        self.head = nn.Conv2d(_FEATURES, len(SYMBOLS) + 1, 1)

    def forward(self, strips: Tensor) -> Tensor:
        """Ink from 0 to 1, shaped (n, 1, 32, width), to logits: of the symbols, and of blackletter."""
        x = self.edges(self.stem(strips))
        x = self.letters(self.shrink(x + self.strokes(x)))
        for layer in self.context:
            x = x + layer(x)
        logits: Tensor = self.head(x)[:, :, 0].transpose(1, 2)
        return logits
