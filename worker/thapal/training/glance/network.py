"""The glance's network: a page in, and for each pixel the log odds that it is in the core of a line."""

from collections.abc import Callable
from typing import TypeVar, cast

from torch import Tensor, nn
from torch.nn import functional

from thapal.training.network.layers import Layer

CELL = 4  # pixels a side, for which one position of the last layer answers
FINE, MIDDLE, COARSE = 32, 48, 80  # channels, at a quarter, an eighth and a sixteenth of the page's size

Maps = TypeVar("Maps")


class GlanceNetwork(nn.Module):
    """A small U-Net (Ronneberger and others, 2015)."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.ModuleList(
            [
                Layer(1, FINE, (8, 8), stride=(CELL, CELL), pad=(2, 2)),
                Layer(FINE, FINE, (3, 3)),
                Layer(FINE, MIDDLE, (4, 4), stride=(2, 2)),
                Layer(MIDDLE, MIDDLE, (3, 3)),
                Layer(MIDDLE, COARSE, (4, 4), stride=(2, 2)),
                Layer(COARSE, COARSE, (3, 3)),
                Layer(COARSE, COARSE, (3, 3)),
                Layer(COARSE, MIDDLE, (1, 1), pad=(0, 0)),
                Layer(MIDDLE, MIDDLE, (3, 3)),
                Layer(MIDDLE, FINE, (3, 3)),
                Layer(FINE, FINE, (3, 3)),
            ]
        )
        self.head = nn.Conv2d(FINE, CELL * CELL, 1)
        nn.init.constant_(cast(Tensor, self.head.bias), -2.0)  # most pixels are paper

    def features(
        self,
        page: Maps,
        convolve: Callable[[Maps, Layer], Maps],
        add: Callable[[Maps, Maps], Maps],
        doubled: Callable[[Maps], Maps],
    ) -> Maps:
        """The wiring, for both training and export."""
        layers = (cast(Layer, layer) for layer in self.layers)

        def plain(maps: Maps) -> Maps:
            return convolve(maps, next(layers))

        def residual(maps: Maps) -> Maps:
            return add(maps, plain(maps))

        fine = residual(plain(page))
        middle = residual(plain(fine))
        coarse = residual(residual(plain(middle)))
        middle = residual(add(middle, doubled(plain(coarse))))
        return plain(add(fine, doubled(plain(middle))))

    def forward(self, pages: Tensor) -> Tensor:
        """Pages (batch, 1, height, width), 0 for paper and 1 for ink, to log odds of the same shape."""
        features = self.features(
            pages,
            lambda maps, layer: layer(maps),
            Tensor.add,
            lambda maps: functional.interpolate(maps, scale_factor=2),
        )
        return functional.pixel_shuffle(self.head(features), CELL)
