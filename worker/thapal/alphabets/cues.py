"""What a word can say of its neighbours in an address. Each script lists its own such words."""

from enum import Enum, auto


class Cue(Enum):
    STREET = auto()  # the name before it is of a street, a quarter, a firm or a person
    TITLE = auto()  # the name after it is of a person or a landmark
    OFFICE = auto()  # the name beside it is the village or its post office
    CITY = auto()
    TALUK = auto()  # the name beside it is a larger place nearby
    DISTRICT = auto()
    STATE = auto()
    REGION = auto()  # a state or country: it follows the town, whether or not the lexicon knows it
    CODE = auto()  # the number after it is the postcode
    NUMBER = auto()  # the number after it is not
    TO = auto()
    FROM = auto()
    PLAIN = auto()  # says nothing, but is far more often itself than the village of that name
    # Only printed forms have these, and those are in English.
    ORDER = auto()  # its line is of an order, a courier's routing or the stationery, and not of an address
    FIELD = auto()  # another label of a form
