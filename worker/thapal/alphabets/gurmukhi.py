"""Gurmukhi, from left to right: sihari, then the letter, then whatever hangs on it or follows it."""

import re
from collections.abc import Sequence

from thapal.alphabets.cues import Cue

LETTER = re.compile(r"[\u0a01-\u0a65\u0a70-\u0a75]")
SAMPLE_LETTER = "ਅ"
HEADLINE = True
FONT = "gurmukhi.woff"
FONT_LANGUAGE = "pa"
OWN_DIGITS = ""
LOOK_ALIKES = "ਸਮ ਖਥ ਪਧ ਰਹਗ ਦਢਫ ਤਭਡੜ ਟਣ ਬਥ"

CUE_WORDS = {
    Cue.STREET: "ਰੋਡ ਨਗਰ ਗਲੀ ਮਾਰਗ ਗੇਟ ਚੌਕ ਕਲੋਨੀ ਬਾਜ਼ਾਰ ਮੁਹੱਲਾ ਸੜਕ ਬਾਈਪਾਸ ਸਿੰਘ ਕੌਰ",
    Cue.TITLE: "ਸ੍ਰੀ ਸਰਦਾਰ ਸ੍ਰੀਮਤੀ ਨੇੜੇ ਪੁੱਤਰ",
    Cue.OFFICE: "ਪਿੰਡ ਡਾਕਖਾਨਾ ਡਾਕ",
    Cue.CITY: "ਸ਼ਹਿਰ",
    Cue.TALUK: "ਤਹਿਸੀਲ ਤਹਿ ਥਾਣਾ",
    Cue.DISTRICT: "ਜ਼ਿਲ੍ਹਾ ਜਿਲਾ",
    Cue.STATE: "ਸੂਬਾ ਰਾਜ",
    Cue.REGION: "ਪੰਜਾਬ ਭਾਰਤ",
    Cue.CODE: "ਪਿੰਨ ਪਿੰਨ_ਕੋਡ",
    Cue.NUMBER: "ਨੰਬਰ ਫੋਨ ਮੋਬਾਈਲ ਮਕਾਨ ਵਾਰਡ",
    Cue.TO: "ਸੇਵਾ_ਵਿਖੇ",
    Cue.FROM: "ਵੱਲੋਂ ਭੇਜਣ_ਵਾਲਾ",
    Cue.PLAIN: "ਗੁਰੂ ਨਾਨਕ ਗੁਰਦੁਆਰਾ ਕੁਮਾਰ ਨਵੀਂ ਪੁਰਾਣੀ ਅੱਡਾ ਸਾਹਮਣੇ ਪਤਾ",
}

_BEARERS = "ੳਅੲ"
_CONSONANTS = "ਸਹਕਖਗਘਙਚਛਜਝਞਟਠਡਢਣਤਥਦਧਨਪਫਬਭਮਯਰਲਵੜ"
_VOWEL_SIGNS = "ਾਿੀੁੂੇੈੋੌ"
_SUBJOINED = ("੍ਰ", "੍ਹ", "੍ਵ")
_MARKS = "ੰਂੱ"  # tippi, bindi, addak

UNITS = (*_BEARERS, *_CONSONANTS, *_VOWEL_SIGNS, *_SUBJOINED, *_MARKS)

# An independent vowel is written as a bearer with a sign.
_VOWELS = {
    "ਆ": "ਅਾ",
    "ਐ": "ਅੈ",
    "ਔ": "ਅੌ",
    "ਇ": "ੲਿ",
    "ਈ": "ੲੀ",
    "ਏ": "ੲੇ",
    "ਉ": "ੳੁ",
    "ਊ": "ੳੂ",
    "ਓ": "ੳੋ",
}
_NUKTA = "\u0a3c"  # dropped, because writers and lists mostly leave it out
_AS_WRITTEN = str.maketrans({**_VOWELS, _NUKTA: ""})
_BARE_VIRAMA = re.compile("੍(?![ਰਹਵ])")  # other conjuncts are written as two full letters
_SIHARI = re.compile(f"([{_BEARERS}{_CONSONANTS}](?:੍.)*)ਿ")
_SIHARI_FIRST = re.compile(f"ਿ([{_BEARERS}{_CONSONANTS}](?:੍.)*)")
_UNIT = re.compile("੍?.", re.DOTALL)

_MARK_BEFORE_SIGN = re.compile(f"([{_MARKS}]+)([{_VOWEL_SIGNS}]+)")
_STRUCK_TWICE = re.compile(rf"([{_VOWEL_SIGNS}{_MARKS}])\1+")

SOUNDS = {
    "": "a:58 -:36 e:2 u:2 o:2", "$": "-:92 a:5 e:3", "ਅ": "a:9 -:1", "ਆ": "a:9 ya:1",
    "ਇ": "i:8 e:1 y:1", "ਈ": "i:8 ee:1 y:1", "ਉ": "u:9 o:1", "ਊ": "u:8 oo:2", "ਏ": "e:7 i:3",
    "ਐ": "ai:6 e:2 a:2", "ਓ": "o", "ਔ": "au:7 o:3", "ਾ": "a:97 aa:3", "ਿ": "i:75 e:15 -:10",
    "ੀ": "i:86 ee:8 y:4 e:2", "ੁ": "u:88 o:8 -:4", "ੂ": "u:82 oo:13 o:5", "ੇ": "e:93 a:4 ai:3",
    "ੈ": "ai:65 e:20 a:15", "ੋ": "o:95 u:5", "ੌ": "au:6 o:3 ou:1", "ੰ": "n:72 m:16 -:12", "ਂ": "n:8 -:2",
    "ੱ": "-", "ਸ": "s:70 sh:25 ss:5", "ਹ": "h:85 -:15", "ਕ": "k:93 c:5 q:2", "ਖ": "kh:9 k:1",
    "ਗ": "g:92 gh:4 gg:4", "ਘ": "gh:9 g:1", "ਙ": "n", "ਚ": "ch", "ਛ": "chh:6 ch:4", "ਜ": "j:85 z:15",
    "ਝ": "jh:9 j:1", "ਞ": "n", "ਟ": "t:9 tt:1", "ਠ": "th:9 t:1", "ਡ": "d:95 dd:5", "ਢ": "dh:9 d:1",
    "ਣ": "n", "ਤ": "t:92 tt:8", "ਥ": "th:9 t:1", "ਦ": "d:95 dd:5", "ਧ": "dh:9 d:1", "ਨ": "n:93 nn:7",
    "ਪ": "p", "ਫ": "ph:5 f:5", "ਬ": "b:97 v:3", "ਭ": "bh:9 b:1", "ਮ": "m", "ਯ": "y", "ਰ": "r",
    "ਲ": "l:9 ll:1", "ਵ": "w:65 v:30 b:5", "ੜ": "r:85 d:8 rh:7",
}  # fmt: skip


def repair(text: str) -> str:
    if not LETTER.search(text):
        return text
    text = _STRUCK_TWICE.sub(r"\1", _MARK_BEFORE_SIGN.sub(r"\2\1", text))
    for vowel, typed_in_parts in _VOWELS.items():
        text = text.replace(typed_in_parts, vowel)
    return text


def to_units(text: str) -> list[str]:
    written = _BARE_VIRAMA.sub("", text.translate(_AS_WRITTEN))
    return _UNIT.findall(_SIHARI.sub(r"ਿ\1", written))


def from_units(units: Sequence[str]) -> str:
    return repair(_SIHARI_FIRST.sub(r"\1ਿ", "".join(units)))
