"""Unicode text to written units: the shapes a hand puts on paper, in the order it puts them."""

from thapal.alphabets.alphabet import Alphabet, UnspellableText, alphabet_for
from thapal.alphabets.scripts import SCRIPTS, has_letters, normalise, script_of

__all__ = ["SCRIPTS", "Alphabet", "UnspellableText", "alphabet_for", "has_letters", "normalise", "script_of"]
