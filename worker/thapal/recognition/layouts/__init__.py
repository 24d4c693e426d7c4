"""The kinds of scan that Thapal reads. Each layout turns its kind into `Evidence`, and decides nothing."""

from thapal.recognition.layouts.address import AddressLayout
from thapal.recognition.layouts.base import Layout
from thapal.recognition.layouts.name import NameLayout
from thapal.recognition.layouts.piece import PieceLayout
from thapal.recognition.layouts.postcode import PostcodeLayout

LAYOUTS: dict[str, type[Layout]] = {
    "name": NameLayout,
    "address": AddressLayout,
    "postcode": PostcodeLayout,
    "piece": PieceLayout,
}
