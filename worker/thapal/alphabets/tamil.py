"""Tamil, in the 156 glyph classes of the HP Labs isolated character set."""

import re
import unicodedata
from collections.abc import Sequence

from thapal.alphabets.cues import Cue

LETTER = re.compile(r"[\u0b80-\u0be5]")
SAMPLE_LETTER = "அ"
HEADLINE = False
FONT = "tamil.woff"
FONT_LANGUAGE = "ta"
OWN_DIGITS = ""
LOOK_ALIKES = "கசத னணள லவ மழ பய ரா எஏ ஒஓ"

CUE_WORDS = {
    Cue.STREET: """
        சாலை தெரு வீதி நகர் ரோடு மெயின் காலனி ஒழுங்கை சந்து நெடுஞ்சாலை பிரதான குறுக்கு புறவழிச்சாலை இல்லம்
        கல்லூரி பள்ளி வங்கி
    """,
    Cue.TITLE: "திரு திருமதி செல்வி செல்வன் டாக்டர்",
    Cue.OFFICE: "அஞ்சல் போஸ்ட் கிராமம் தபால்",
    Cue.CITY: "நகரம் டவுன்",
    Cue.TALUK: "வட்டம் தாலுகா வழி",
    Cue.DISTRICT: "மாவட்டம் மா",
    Cue.STATE: "மாகாணம் மாநிலம்",
    Cue.REGION: "தமிழ்நாடு இலங்கை இந்தியா",
    Cue.CODE: "பின்கோடு பின் அஞ்சல்_குறியீடு",
    Cue.NUMBER: "எண் செல் கைபேசி தொலைபேசி அலைபேசி இல கதவு",
    Cue.TO: "பெறுநர் பெறுனர்",
    Cue.FROM: "அனுப்புநர் அனுப்புனர் விடுநர்",
    Cue.PLAIN: "கோவில் அண்ணா காந்தி வடக்கு தெற்கு கிழக்கு மேற்கு புதிய பழைய அருகில் எதிரில் நிலையம் குமார் முகவரி",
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
_SIGN_FIRST = re.compile("([ெேை])(க்ஷ|[க-ஹ])")

SOUNDS = {
    "": "a:90 e:4 u:2 -:4", "$": "a:9 -:1", "அ": "a", "ஆ": "a:94 aa:6", "இ": "i:65 e:20 -:15",
    "ஈ": "e:4 i:4 ee:2", "உ": "u:85 o:10 -:5", "ஊ": "u:7 oo:3", "எ": "e:85 ye:10 a:5", "ஏ": "e:8 ye:2",
    "ஐ": "ai:6 i:2 a:2", "ஒ": "o:9 ho:1", "ஓ": "o:8 ho:2", "ஔ": "au", "ஃ": "-", "ா": "a:96 aa:2 o:2",
    "ி": "i:84 y:9 e:4 -:3", "ீ": "i:55 ee:45", "ு": "u:78 -:11 o:6 e:5", "ூ": "u:75 oo:15 o:10",
    "ெ": "e:92 a:8", "ே": "e:94 a:6", "ை": "ai:72 a:18 e:5 ei:5", "ொ": "o", "ோ": "o:95 oa:5",
    "ௌ": "au:7 ow:3", "க": "k:54 g:30 -:8 h:3 c:3 kh:2", "ங": "n:9 ng:1",
    "ச": "s:46 ch:28 -:10 j:9 c:4 sh:3", "ஞ": "n:9 gn:1", "ட": "d:42 t:48 -:10", "ண": "n:9 -:1",
    "த": "th:34 t:30 d:18 -:10 dh:8", "ந": "n", "ப": "p:68 b:22 -:8 f:2", "ம": "m:95 -:5",
    "ய": "y:75 -:15 i:10", "ர": "r", "ல": "l:88 ll:5 -:7", "வ": "v:92 w:5 -:3", "ழ": "zh:45 l:50 z:5",
    "ள": "l:9 -:1", "ற": "r:75 t:20 -:5", "ன": "n:93 -:7", "ஜ": "j", "ஷ": "sh:85 s:15", "ஸ": "s",
    "ஹ": "h",
}  # fmt: skip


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


def from_units(units: Sequence[str]) -> str:
    return unicodedata.normalize("NFC", _SIGN_FIRST.sub(r"\2\1", "".join(units)))
