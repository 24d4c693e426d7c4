"""The networks: a line of ink in, a score for each class every four pixels out."""

from typing import cast

import torch
from torch import Tensor, nn
from torch.nn import functional

from thapal.engines.lines.classes import BLANK, CLASSES
from thapal.image.page.contrast import STRIP_ROWS
from thapal.image.word_geometry import PLAIN

Pair = tuple[int, int]

CHANNELS = 160
DILATIONS = (1, 2, 3, 1)  # with the front layers, a frame sees about four letters
LINE_CHANNELS = 224
LINE_DILATIONS = (
    1,
    2,
    4,
    1,
    2,
)  # a frame sees about eight letters: enough to tell a 0 among digits from an o


class Layer(nn.Module):
    """Convolution, batch normalisation and ReLU."""

    def __init__(
        self,
        inputs: int,
        outputs: int,
        size: Pair,
        stride: Pair = (1, 1),
        pad: Pair = (1, 1),
        dilation: int = 1,
    ) -> None:
        super().__init__()
        self.size, self.stride, self.pad, self.dilation = size, stride, pad, (1, dilation)
        # A matrix, because Muon takes no other shape; its layout is that of a channels-last kernel.
        self.matrix = nn.Parameter(nn.init.kaiming_uniform_(torch.empty(outputs, size[0] * size[1] * inputs)))
        self.norm = nn.BatchNorm2d(outputs)

    @property
    def kernel(self) -> Tensor:
        return self.matrix.view(len(self.matrix), *self.size, -1).permute(0, 3, 1, 2)

    def forward(self, maps: Tensor) -> Tensor:
        maps = functional.conv2d(maps, self.kernel, None, self.stride, self.pad, self.dilation)
        return functional.relu(self.norm(maps), inplace=True)


class Network(nn.Module):
    def __init__(self, classes: int) -> None:
        super().__init__()
        self.front = nn.Sequential(
            Layer(1, 24, (6, 6), stride=(2, 2), pad=(2, 2)),
            Layer(24, 48, (4, 4), stride=(2, 2)),
            Layer(48, 48, (3, 3)),
            Layer(48, 80, (4, 3), stride=(2, 1)),
            Layer(80, 80, (3, 3)),
            Layer(80, CHANNELS, (PLAIN.line_height // 8, 1), pad=(0, 0)),
        )
        self.context = nn.Sequential(
            *(Layer(CHANNELS, CHANNELS, (1, 3), pad=(0, step), dilation=step) for step in DILATIONS)
        )
        self.head = nn.Conv2d(CHANNELS, classes, 1)
        with torch.no_grad():
            cast(Tensor, self.head.bias)[-1] = (
                4.0  # most frames are blank; starting there saves an early stall
            )

    def steps(self) -> list[tuple[Layer, bool]]:
        """Each layer, and whether its output is added to its input."""
        return [
            (cast(Layer, layer), part is self.context)
            for part in (self.front, self.context)
            for layer in part
        ]

    def forward(self, lines: Tensor) -> Tensor:
        """Lines (batch, 1, height, width) from 0 to 1, to scores (batch, classes, frames)."""
        maps = self.front(lines)
        for layer in self.context:
            maps = maps + layer(maps)
        return cast(Tensor, self.head(maps).squeeze(2))


class LineNetwork(nn.Module):
    """Reads letters, digits and word breaks in a whole line of an address."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.ModuleList(
            [
                Layer(1, 32, (6, 6), stride=(2, 2), pad=(2, 2)),
                Layer(32, 64, (4, 4), stride=(2, 2)),
                Layer(64, 64, (3, 3)),
                Layer(64, 96, (4, 3), stride=(2, 1)),
                Layer(96, 96, (3, 3)),
                Layer(96, LINE_CHANNELS, (STRIP_ROWS // 8, 1), pad=(0, 0)),
                *(
                    Layer(LINE_CHANNELS, LINE_CHANNELS, (1, 3), pad=(0, step), dilation=step)
                    for step in LINE_DILATIONS
                ),
            ]
        )
        self.head = nn.Conv2d(LINE_CHANNELS, CLASSES, 1)
        with torch.no_grad():
            cast(Tensor, self.head.bias)[BLANK] = 3.0  # most frames are blank

    def steps(self) -> list[tuple[Layer, bool]]:
        layers = [cast(Layer, layer) for layer in self.layers]
        return [
            (layer, layer.stride == (1, 1) and layer.kernel.shape[1] == len(layer.kernel)) for layer in layers
        ]

    def forward(self, strips: Tensor) -> Tensor:
        """Strips (batch, 1, rows, width) from 0 to 1, to scores (batch, classes, frames)."""
        maps = strips
        for layer, adds_to_input in self.steps():
            maps = maps + layer(maps) if adds_to_input else layer(maps)
        return cast(Tensor, self.head(maps).squeeze(2))
