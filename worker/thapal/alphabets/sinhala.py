"""Sinhala, from left to right: the kombuva, the letter, what is joined to it, and then its other signs."""

import re
import unicodedata
from collections.abc import Sequence

from thapal.alphabets.cues import Cue

LETTER = re.compile(r"[\u0d81-\u0ddf\u0df2\u0df3]")
SAMPLE_LETTER = "අ"
HEADLINE = False
FONT = "sinhala.woff"
FONT_LANGUAGE = "si"
OWN_DIGITS = ""
LOOK_ALIKES = "තනක වචම පහභ ගහශ ඩධබ ටච එළ"

CUE_WORDS = {
    Cue.STREET: "පාර මාවත වීදිය පටුමග පෙදෙස වත්ත හන්දිය නිවස උයන විද්‍යාලය බැංකුව මහතා මිය මෙනවිය",
    Cue.TITLE: "ගරු පූජ්‍ය ආචාර්ය",
    Cue.OFFICE: "තැපැල් තැපැල්_කාර්යාලය තැපෑල",
    Cue.CITY: "නගරය",
    Cue.TALUK: "හරහා",
    Cue.DISTRICT: "දිස්ත්‍රික්කය",
    Cue.STATE: "පළාත",
    Cue.REGION: "ශ්‍රී_ලංකාව ශ්‍රී_ලංකා",
    Cue.CODE: "තැපැල්_කේතය කේතය",
    Cue.NUMBER: "අංක නො දුරකථන දු_ක",
    Cue.TO: "වෙත ලබන්නා",
    Cue.FROM: "එවන්නා යවන්නා වෙතින්",
    Cue.PLAIN: "පෙරේරා සිල්වා ප්‍රනාන්දු බණ්ඩාර කුමාර ප්‍රධාන පන්සල පාසල අසල උතුර දකුණ නව",
}

_VOWELS = "අඉඊඋඍඑඔ"
_CONSONANTS = "කඛගඝඞඟචඡජඣඤඥටඨඩඪණඬතථදධනඳපඵබභමඹයරලවශෂසහළෆ"
_JOINED = ("්ර", "්ය")  # rakaransaya and yansaya
JOINER = "\u200d"  # asks for the joined forms. Lists often lose it, so it is kept but not spelled
_SIGNS = ("්", "ා", "ැ", "ෑ", "ි", "ී", "ු", "ූ", "ෘ", "\u0dd9", "\u0ddf", "ං", "ඃ")

UNITS = (*_VOWELS, *_CONSONANTS, *_JOINED, *_SIGNS)

_LONG = "\ue000"  # stands for the ් that lengthens a vowel, so that it joins nothing to a ර after it
_TWO_PART = {
    "\u0dda": "\u0dd9" + _LONG,
    "\u0ddc": "\u0dd9\u0dcf",
    "\u0ddd": "\u0dd9\u0dcf" + _LONG,
    "\u0dde": "\u0dd9\u0ddf",
}
_IN_PARTS = {"ආ": "අා", "ඇ": "අැ", "ඈ": "අෑ", "ඌ": "උෟ", "ඎ": "ඍෘ", "ඒ": "එ්", "ඕ": "ඔ්", "ඖ": "ඔෟ"}
_DOUBLED = {"ෛ": "ෙෙ", "ෲ": "ෘෘ", "ඓ": "එෙ"}
_AS_WRITTEN = str.maketrans({**_TWO_PART, **_IN_PARTS, **_DOUBLED, JOINER: ""})
_CLUSTER = "[එක-ෆ](?:්[රය])*"
_KOMBUVA_AFTER, _KOMBUVA_BEFORE = re.compile(f"({_CLUSTER})(ෙ+)"), re.compile(f"(ෙ+)({_CLUSTER})")
_UNIT = re.compile("(?<=[ක-ෆ])්[රය]|.", re.DOTALL)
_SIGNS_FIRST = re.compile(f"([ක-ෆ])([ිීුූ])(්{JOINER}[රය])")  # as they are seen, not as they are said
_STRUCK_TWICE = re.compile(r"([්ා-ූං])\1+")

SOUNDS = {
    "": "a:90 e:6 -:4", "$": "a:88 e:8 -:4", "අ": "a", "ආ": "a:9 aa:1", "ඇ": "e:6 a:4", "ඈ": "e:6 a:4",
    "ඉ": "i:8 y:2", "ඊ": "i:7 ee:2 e:1", "උ": "u", "ඌ": "u:9 oo:1", "ඍ": "ri:1 ru:1", "එ": "e", "ඒ": "e",
    "ඓ": "ai", "ඔ": "o", "ඕ": "o", "ඖ": "au", "ා": "a:97 aa:3", "ැ": "e:55 a:45", "ෑ": "e:6 a:4",
    "ි": "i:92 y:5 -:3", "ී": "i:75 ee:25", "ු": "u:95 o:3 -:2", "ූ": "u:8 oo:2", "ෘ": "ru", "ෙ": "e",
    "ේ": "e", "ෛ": "ai", "ො": "o", "ෝ": "o", "ෞ": "au:7 ow:3", "ං": "n:7 m:2 ng:1", "ඃ": "h",
    "ක": "k:94 c:6", "ඛ": "kh:1 k:1", "ග": "g", "ඝ": "gh:1 g:1", "ඞ": "n", "ඟ": "ng:8 g:2",
    "ච": "ch:9 c:1", "ඡ": "ch", "ජ": "j", "ඣ": "j", "ඤ": "gn:1 n:1", "ඥ": "gn", "ට": "t",
    "ඨ": "t:1 th:1", "ඩ": "d", "ඪ": "d", "ණ": "n", "ඬ": "nd:8 d:2", "ත": "t:6 th:4", "ථ": "th:7 t:3",
    "ද": "d:96 dh:4", "ධ": "dh:6 d:4", "න": "n:95 nn:5", "ඳ": "nd:8 d:2", "ප": "p", "ඵ": "p:1 ph:1",
    "බ": "b", "භ": "b:1 bh:1", "ම": "m", "ඹ": "mb", "ය": "y:9 -:1", "ර": "r", "ල": "l:92 ll:8",
    "ව": "w:8 v:2", "ශ": "s:1 sh:1", "ෂ": "sh:7 s:3", "ස": "s:95 ss:5", "හ": "h", "ළ": "l", "ෆ": "f",
}  # fmt: skip


def repair(text: str) -> str:
    if not LETTER.search(text):
        return text
    return _whole(_STRUCK_TWICE.sub(r"\1", _SIGNS_FIRST.sub(r"\1\3\2", text)))


def to_units(text: str) -> list[str]:
    units = _UNIT.findall(_KOMBUVA_AFTER.sub(r"\2\1", text.translate(_AS_WRITTEN)))
    return ["්" if unit == _LONG else unit for unit in units]


def from_units(units: Sequence[str]) -> str:
    text = _KOMBUVA_BEFORE.sub(r"\2\1", "".join(_LONG if unit == "්" else unit for unit in units))
    return unicodedata.normalize("NFC", _whole(text.replace(_LONG, "්")))


def _whole(text: str) -> str:
    for whole, in_parts in (_IN_PARTS | _DOUBLED).items():
        text = text.replace(in_parts, whole)
    return text
