"""What a word can say of the name beside it in an address. Each script lists its own such words."""

from enum import Enum, auto


class Cue(Enum):
    STREET = auto()  # the name before it is of a street, a quarter or a firm
    TITLE = auto()  # the name after it is of a person or a landmark
    OFFICE = auto()  # the name beside it is the post town
    DISTRICT = auto()  # the name beside it is of a larger area
    TRAILER = auto()  # comes after the town
    TO = auto()
    FROM = auto()
