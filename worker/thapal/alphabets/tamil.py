"""Tamil, in the 156 glyph classes of the HP Labs isolated character set."""

import re
import unicodedata

from thapal.alphabets.cues import Cue

LETTER = re.compile(r"[\u0b80-\u0be5]")
SAMPLE_LETTER = "அ"
HEADLINE = False
FONT = "tamil.woff"
FONT_LANGUAGE = "ta"

CUE_WORDS = {
    Cue.STREET: """
        சாலை தெரு வீதி நகர் ரோடு மெயின் காலனி ஒழுங்கை சந்து நெடுஞ்சாலை பிரதான குறுக்கு புறவழிச்சாலை இல்லம்
        கல்லூரி பள்ளி வங்கி
    """,
    Cue.TITLE: "திரு திருமதி செல்வி செல்வன் டாக்டர்",
    Cue.OFFICE: "அஞ்சல் போஸ்ட் கிராமம் தபால்",
    Cue.DISTRICT: "மாவட்டம் வட்டம் தாலுகா வழி மா",
    Cue.TRAILER: "தமிழ்நாடு இலங்கை இந்தியா செல் கைபேசி தொலைபேசி அலைபேசி பின்கோடு மாகாணம்",
    Cue.TO: "பெறுநர் பெறுனர்",
    Cue.FROM: "அனுப்புநர் அனுப்புனர்",
}

_VOWELS = "அஆஇஈஉஊஎஏஐஒஓஔஃ"
_CONSONANTS = (*"கஙசஞடணதநபமயரலவழளறனஜஷஸஹ", "க்ஷ")
_SRI = "ஸ்ரீ"
# These signs merge with their consonant into one glyph.
_JOINED_SIGNS = ("", "ி", "ீ", "ு", "ூ", "்")
# These stand apart: the glyphs written before the consonant, and those after it. The au mark looks like ள.
_FREE_SIGNS = {
    "ா": ("", "ா"),
    "ெ": ("ெ", ""),
    "ே": ("ே", ""),
    "ை": ("ை", ""),
    "\u0bca": ("ெ", "ா"),
    "\u0bcb": ("ே", "ா"),
    "\u0bcc": ("ெ", "ள"),
}

UNITS = (
    *_VOWELS,
    *(consonant + sign for consonant in _CONSONANTS for sign in _JOINED_SIGNS),
    _SRI,
    *"ாெேை",
)

_SYLLABLE = re.compile(rf"{_SRI}|(?:க்ஷ|[க-ஹ])[\u0bbe-\u0bcd]?|.", re.DOTALL)
_WRITTEN_APART = {
    consonant + sign: (*before, consonant, *after)
    for consonant in _CONSONANTS
    for sign, (before, after) in _FREE_SIGNS.items()
}

_SOUND_WORD = "(?:[க-வஷ-ஹ][\u0bbe-\u0bcd]?|[ஃ-ஔ])++"
SOUND = re.compile(f"{_SOUND_WORD}(?: {_SOUND_WORD})*+")  # plain words, which `normalise` would not change

# Sound text has no sign after another sign or after ஶ, so most names skip the repairs.
_SUSPECT = re.compile(r"[\u0bbe-\u0bcdஶ][\u0bbe-\u0bcd]")
_REPAIRS = (
    (re.compile("ா(?=[ிீ்])"), "ர"),  # under these signs ர loses its tail and looks like ா
    (re.compile(r"([\u0bbe-\u0bcd])\1+"), r"\1"),  # a key struck twice
    (re.compile("ா([ெே])"), r"\1ா"),  # the halves of ொ or ோ in the wrong order
    (re.compile("ஶ்ரீ"), _SRI),
)


def repair(text: str) -> str:
    if not _SUSPECT.search(text):
        return text
    # Decomposed, because NFC fuses the ே and the mistyped ா of பேர் into ோ.
    text = unicodedata.normalize("NFD", text)
    for slip, mended in _REPAIRS:
        text = slip.sub(mended, text)
    return unicodedata.normalize("NFC", text)


def to_units(text: str) -> list[str]:
    units: list[str] = []
    for syllable in _SYLLABLE.findall(text):
        if syllable in _WRITTEN_APART:
            units += _WRITTEN_APART[syllable]
        else:
            units.append(syllable)
    return units
