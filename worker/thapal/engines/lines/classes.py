"""What the line network can say of a frame, and a text as a sequence of those classes."""

import re
import string

from thapal.alphabets import latin

LETTERS, DIGITS = 26, 10
FIRST_DIGIT = LETTERS
BREAK = LETTERS + DIGITS  # a space or any punctuation
STRUCK = BREAK + 1  # a word that is struck out
OTHER = STRUCK + 1  # another script, a scribble, writing on its head
BLANK = OTHER + 1  # CTC's "nothing new here"
CLASSES = BLANK + 1
FRAME_WIDTH = 4  # pixels of the strip

SYMBOLS = string.ascii_lowercase + string.digits + " ~?"
_NOT_READ = re.compile(r"[^a-z0-9]+")


def classes_of(text: str) -> list[int]:
    """Case and diacritics are folded, and each run of spaces and punctuation is one break."""
    plain = _NOT_READ.sub(" ", "".join(latin.to_units(text))).strip()
    return [SYMBOLS.index(symbol) for symbol in plain]
