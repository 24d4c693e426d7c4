"""What is known of a sample: one row of its folder's `labels.tsv`."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from benchmarks.mail.dice import Dice

if TYPE_CHECKING:  # reading a set needs none of the generator's packages
    from benchmarks.mail.text.wording import Address


@dataclass(frozen=True)
class Truth:
    """Every field is text, and empty where it does not apply. With no `route`, only a rejection is right."""

    text: str = ""  # the town, as listed
    postcode: str = ""  # of the true office
    route: str = ""  # its sorting district, or its district in Sri Lanka
    district: str = ""
    code: str = ""  # as written
    code_wrong: str = ""  # yes or no
    tags: str = ""  # parted by spaces
    wording: str = ""  # lines parted by |
    box: str = ""  # x,y,width,height of the addressee on a whole piece
    turn: str = ""  # degrees anticlockwise that make the piece upright
    sender_route: str = ""
    barcodes: str = ""  # parted by spaces

    @classmethod
    def of(cls, address: "Address | None", dice: Dice, **more: str) -> "Truth":
        truth = cls(tags=" ".join(sorted(dice.tags)), **more)
        if address is None:
            return truth
        office = address.destination.office
        return replace(
            truth,
            text=address.destination.town,
            postcode=office.pin,
            route=office.route,
            district=office.district,
            code=address.code,
            code_wrong=("no" if address.code == office.pin else "yes") if address.code else "",
            wording=" | ".join(address.texts),
            sender_route=address.sender.office.route if address.sender else truth.sender_route,
        )


class Sample(NamedTuple):
    image: bytes
    truth: Truth
