"""Gurmukhi, from left to right: sihari, then the letter, then whatever hangs on it or follows it."""

import re

from thapal.alphabets.cues import Cue

LETTER = re.compile(r"[\u0a01-\u0a65\u0a70-\u0a75]")
SAMPLE_LETTER = "ਅ"
HEADLINE = True
FONT = "gurmukhi.woff"
FONT_LANGUAGE = "pa"

CUE_WORDS = {
    Cue.STREET: "ਰੋਡ ਨਗਰ ਗਲੀ ਮਾਰਗ ਗੇਟ ਚੌਕ ਕਲੋਨੀ ਬਾਜ਼ਾਰ ਮੁਹੱਲਾ ਸੜਕ ਬਾਈਪਾਸ ਸਿੰਘ ਕੌਰ",
    Cue.TITLE: "ਸ੍ਰੀ ਸਰਦਾਰ ਸ੍ਰੀਮਤੀ ਨੇੜੇ ਪੁੱਤਰ",
    Cue.OFFICE: "ਪਿੰਡ ਡਾਕਖਾਨਾ ਡਾਕ ਸ਼ਹਿਰ",
    Cue.DISTRICT: "ਜ਼ਿਲ੍ਹਾ ਜਿਲਾ ਜ਼ਿਲਾ ਤਹਿਸੀਲ",
    Cue.TRAILER: "ਪੰਜਾਬ ਭਾਰਤ ਫੋਨ ਮੋਬਾਈਲ ਪਿੰਨ",
    Cue.TO: "ਸੇਵਾ_ਵਿਖੇ",
    Cue.FROM: "ਵੱਲੋਂ ਭੇਜਣ_ਵਾਲਾ",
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
_UNIT = re.compile("੍?.", re.DOTALL)

_MARK_BEFORE_SIGN = re.compile(f"([{_MARKS}]+)([{_VOWEL_SIGNS}]+)")
_STRUCK_TWICE = re.compile(rf"([{_VOWEL_SIGNS}{_MARKS}])\1+")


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
