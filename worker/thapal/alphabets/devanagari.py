"""Devanagari, from left to right: the i-sign, the half forms, the letter, and then its other signs."""

import re
from collections.abc import Sequence

from thapal.alphabets.cues import Cue

LETTER = re.compile(r"[\u0900-\u0963\u0971-\u097f]")
SAMPLE_LETTER = "अ"
HEADLINE = True
FONT = "devanagari.woff"
FONT_LANGUAGE = "hi"
OWN_DIGITS = "०१२३४५६७८९"
LOOK_ALIKES = "मपभ बव घध यथप टढद डङइ नत"

CUE_WORDS = {
    Cue.STREET: """
        रोड नगर मार्ग गली कॉलोनी चौक बाजार मोहल्ला विहार चौराहा गेट बस्ती सड़क भवन निवास मंदिर स्कूल कुमार सिंह
        देवी लाल प्रसाद
    """,
    Cue.TITLE: "श्री श्रीमती डॉ पुत्र निकट पिता पत्नी सुश्री द्वारा",
    Cue.OFFICE: "ग्राम पोस्ट पो गांव डाकघर मुकाम मु_पो पत्रालय डाकखाना",
    Cue.CITY: "शहर",
    Cue.TALUK: "तहसील तह थाना वाया प्रखंड तालुका ब्लॉक",
    Cue.DISTRICT: "जिला जनपद जि जिल्हा",
    Cue.STATE: "राज्य प्रदेश",
    Cue.REGION: "भारत उत्तर_प्रदेश मध्य_प्रदेश बिहार राजस्थान हरियाणा उ_प्र म_प्र",
    Cue.CODE: "पिन पिन_कोड कोड",
    Cue.NUMBER: "मो नं मोबाइल फोन मकान वार्ड नंबर संख्या सेक्टर दूरभाष",
    Cue.TO: "सेवा_में प्रति पाने_वाला प्राप्तकर्ता",
    Cue.FROM: "प्रेषक भेजने_वाला",
    Cue.PLAIN: "शर्मा वर्मा यादव गुप्ता राम पता पास सामने पीछे स्टेशन बस नई पुरानी गांधी शिव कार्यालय",
}

_VOWELS = "अइउऊऋए"
_CONSONANTS = "कखगघङचछजझञटठडढणतथदधनपफबभमयरलळवशषसह"
_FUSED = ("क्ष", "ज्ञ")  # show nothing of their parts
_REPH, _RAKAR, _HALF = "र्", "्र", "्"

# A half form is its letter and then ्. The signs ो and ौ are a stem with े or ै on it.
UNITS = (*_VOWELS, *_CONSONANTS, *_FUSED, *"ािीुूृेैंः", _HALF, _RAKAR, _REPH)

_IN_PARTS = {"ओ": "अाे", "औ": "अाै", "आ": "अा", "ऐ": "एे", "ो": "ाे", "ौ": "ाै"}
# Writers and lists mostly leave out the nukta and the crescent, and write a dot for the chandrabindu.
_ALIKE = {"\u093c": "", "ँ": "ं", "ॉ": "ा", "ऑ": "अा", "ॅ": "", "ऍ": "ए", "ऩ": "न", "ऱ": "र", "ऴ": "ळ", "ऽ": ""}
_SOUTHERN = {"ऎ": "ए", "ऒ": "अाे", "ॆ": "े", "ॊ": "ाे"}
_AS_WRITTEN = str.maketrans({**_IN_PARTS, **_ALIKE, **_SOUTHERN, "॰": " "})
_NASAL = re.compile("(?<=[ऀ-ौ])(?:[ङञ]्(?=[क-झ])|ण्(?=[ट-ढ])|न्(?=[च-झट-ढत-धस])|म्(?=[प-भ]))")  # इन्दौर is इंदौर
_SYLLABLE = re.compile("(र्(?=[क-ह]))?((?:[क-ह]्)*[क-ह])(ि?)([ाी-ै]*)")
_UNIT = re.compile("क्ष|ज्ञ|्र|.", re.DOTALL)
_REPH_MARK = "\ue000"  # stands for the reph once it has moved, so that it is not taken for र and ्
_MOVED = re.compile(f"(ि?)((?:[क-ह]्)*[क-ह])([ाी-ै]*)({_REPH_MARK}?)")

_MARK_BEFORE_SIGN = re.compile("([ँं]+)([ा-ौ]+)")
_STRUCK_TWICE = re.compile(r"([ँं़ा-्])\1+")

SOUNDS = {
    "": "a:60 -:34 e:2 u:2 o:2", "$": "-:88 a:8 e:4", "अ": "a:90 u:4 o:4 e:2", "आ": "a:92 aa:6 o:2",
    "इ": "i:85 e:10 y:5", "ई": "i:80 ee:5 e:5 y:10", "उ": "u:90 o:7 w:3", "ऊ": "u:80 oo:10 w:5 o:5",
    "ऋ": "ri:9 ru:1", "ए": "e:85 a:15", "ऐ": "ai:7 e:2 a:1", "ओ": "o:9 u:1", "औ": "au:7 o:2 ou:1",
    "ा": "a:95 aa:3 o:2", "ि": "i:90 e:6 y:2 -:2", "ी": "i:82 ee:7 y:8 e:3", "ु": "u:90 o:5 oo:3 -:2",
    "ू": "u:80 oo:14 o:6", "ृ": "ri:9 ru:1", "े": "e:90 a:4 ai:3 ey:3", "ै": "ai:65 e:17 a:18",
    "ो": "o:94 u:3 oa:3", "ौ": "au:55 o:25 ou:12 ow:8", "ं": "n:72 m:14 -:14", "ः": "h:1 -:1",
    "क": "k:88 c:9 q:3", "ख": "kh:9 k:1", "ग": "g:95 gh:5", "घ": "gh:9 g:1", "ङ": "n", "च": "ch:97 c:3",
    "छ": "chh:6 ch:4", "ज": "j:88 z:10 g:2", "झ": "jh:9 j:1", "ञ": "n", "ट": "t:96 tt:4",
    "ठ": "th:9 t:1", "ड": "d:62 r:38", "ढ": "dh:45 rh:45 d:5 r:5", "ण": "n", "त": "t:90 th:8 tt:2",
    "थ": "th:9 t:1", "द": "d:95 dh:5", "ध": "dh:9 d:1", "न": "n:97 nn:3", "प": "p", "फ": "ph:5 f:5",
    "ब": "b:96 v:4", "भ": "bh:9 b:1", "म": "m", "य": "y:70 -:18 i:12", "र": "r", "ल": "l:96 ll:4",
    "ळ": "l", "व": "w:46 v:40 b:5 o:5 u:4", "श": "sh:78 s:22", "ष": "sh:8 s:2", "स": "s:95 c:3 sh:2",
    "ह": "h:95 -:5",
}  # fmt: skip


def repair(text: str) -> str:
    if not LETTER.search(text):
        return text
    text = _STRUCK_TWICE.sub(r"\1", _MARK_BEFORE_SIGN.sub(r"\2\1", text))
    return _joined(text.replace("्ा", ""))  # old keyboards make a full letter from its half and a stem


def to_units(text: str) -> list[str]:
    def in_written_order(syllable: re.Match[str]) -> str:
        reph, letters, before, after = syllable.groups()
        return before + letters + after + (_REPH_MARK if reph else "")

    written = _NASAL.sub("ं", text.translate(_AS_WRITTEN)).replace("ई", "इ" + _REPH_MARK)
    units = _UNIT.findall(_SYLLABLE.sub(in_written_order, written))
    return [_REPH if unit == _REPH_MARK else unit for unit in units]


def from_units(units: Sequence[str]) -> str:
    written = "".join(_REPH_MARK if unit == _REPH else unit for unit in units).replace("इ" + _REPH_MARK, "ई")
    text = _MOVED.sub(lambda found: (_REPH if found[4] else "") + found[2] + found[1] + found[3], written)
    return _joined(text.replace(_REPH_MARK, ""))


def _joined(text: str) -> str:
    for whole, in_parts in _IN_PARTS.items():
        text = text.replace(in_parts, whole)
    return text
