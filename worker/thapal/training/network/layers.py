"""The networks: a line of ink in, a score for each class every four pixels out."""

from typing import cast

import torch
from torch import Tensor, nn
from torch.nn import functional

from thapal.engines.lines.classes import CLASSES
from thapal.image.page.contrast import STRIP_ROWS
from thapal.image.word_geometry import PLAIN

Pair = tuple[int, int]

CHANNELS = 160
DILATIONS = (1, 2, 3, 1)  # with the front layers, a frame sees about four letters
LINE_CHANNELS = 224
# Here a frame sees about eight letters: enough to tell a 0 among digits from an o.
LINE_DILATIONS = (1, 2, 4, 1, 2)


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


class FrameNetwork(nn.Module):
    head: nn.Conv2d

    def steps(self) -> list[tuple[Layer, bool]]:
        """Each layer, and whether its output is added to its input."""
        raise NotImplementedError

    def forward(self, lines: Tensor) -> Tensor:
        """Lines (batch, 1, rows, width) from 0 to 1, to scores (batch, classes, frames)."""
        maps = lines
        for layer, adds_to_input in self.steps():
            maps = maps + layer(maps) if adds_to_input else layer(maps)
        return cast(Tensor, self.head(maps).squeeze(2))


class Network(FrameNetwork):
    """Reads one script."""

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
        self.context = nn.Sequential(*_context(CHANNELS, DILATIONS))
        self.head = _head(CHANNELS, classes, blank_lead=4.0)

    def steps(self) -> list[tuple[Layer, bool]]:
        parts = self.front, self.context
        return [(cast(Layer, layer), part is self.context) for part in parts for layer in part]


class _Stack(FrameNetwork):
    """Every layer that keeps its input's shape adds to it."""

    layers: nn.ModuleList

    def steps(self) -> list[tuple[Layer, bool]]:
        layers = [cast(Layer, layer) for layer in self.layers]
        return [
            (layer, layer.stride == (1, 1) and layer.kernel.shape[1] == len(layer.kernel)) for layer in layers
        ]


class LineNetwork(_Stack):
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
                *_context(LINE_CHANNELS, LINE_DILATIONS),
            ]
        )
        self.head = _head(LINE_CHANNELS, CLASSES, blank_lead=3.0)


class ChooserNetwork(_Stack):
    """Says which script each stretch of a line is in, at a tenth of the cost of reading it."""

    def __init__(self, classes: int) -> None:
        super().__init__()
        self.layers = nn.ModuleList(
            [
                Layer(1, 16, (4, 4), stride=(2, 2)),
                Layer(16, 32, (4, 4), stride=(2, 2)),
                Layer(32, 48, (4, 4), stride=(2, 2)),
                Layer(48, 64, (STRIP_ROWS // 8, 3), pad=(0, 1)),
                *_context(64, (1, 3)),
            ]
        )
        self.head = _head(64, classes, blank_lead=0.0)


def _context(channels: int, dilations: tuple[int, ...]) -> list[Layer]:
    return [Layer(channels, channels, (1, 3), pad=(0, step), dilation=step) for step in dilations]


def _head(channels: int, classes: int, blank_lead: float) -> nn.Conv2d:
    """Most frames are blank, which is the last class. Starting there saves an early stall."""
    head = nn.Conv2d(channels, classes, 1)
    with torch.no_grad():
        cast(Tensor, head.bias)[-1] = blank_lead
    return head
