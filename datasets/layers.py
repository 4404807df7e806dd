"""The block that every network is built from."""

from torch import nn

Pair = int | tuple[int, int]
"""Rows and columns, or one number for both."""


def convolution(
    inputs: int,
    outputs: int,
    kernel: Pair = 3,
    stride: Pair = 1,
    padding: Pair | None = None,
    dilation: Pair = 1,
) -> nn.Sequential:
    """A convolution, a batch normalisation and a ReLU. The default padding lets only the stride shrink a map."""
    if padding is None:
        sizes = zip(*((v, v) if isinstance(v, int) else v for v in (kernel, stride, dilation)), strict=True)
        rows, columns = ((size - step + 1) // 2 * gap for size, step, gap in sizes)
        padding = rows, columns
    layer = nn.Conv2d(inputs, outputs, kernel, stride, padding, dilation, bias=False)
    return nn.Sequential(layer, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))
