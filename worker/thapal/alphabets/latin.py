"""Latin letters, a to z. Case and diacritics are folded, so Jaffna and JAFFNA are one spelling."""

import re
import string
import unicodedata

from thapal.alphabets.cues import Cue

LETTER = re.compile(r"[A-Za-zÀ-ÖØ-öø-\u024f\u1e00-\u1eff\uff21-\uff3a\uff41-\uff5a]")
SAMPLE_LETTER = "A"
HEADLINE = False
FONT = "latin.woff"
FONT_LANGUAGE = None  # a system's Latin fonts are too mixed to learn from

CUE_WORDS = {
    Cue.STREET: """
        Road Nagar Street Rd St Colony Main Salai Marg Lane Cross Gate Bypass Highway High Chowk Bazar
        Bazaar Mawatha Avenue Vihar Market Naka Gali Enclave Layout Extension Garden Gardens Park Complex
        Apartment Apartments Towers Plaza Residency House Bhavan Illam Nivas Trunk Ring Link Bank College
        School University Hospital Hotel Stores Traders Textiles Medicals Mills Kumar Singh
    """,
    Cue.TITLE: "Mr Mrs Shri Near Dr Smt Opp Ms Miss Thiru Prof Behind Opposite Hotel Name",
    Cue.OFFICE: "PO Post City Vill Village VPO Town Post_Office Gram Cantt",
    Cue.DISTRICT: "Dist District Distt Dt Taluk Tehsil Teh Via Tk Taluka Jila Zila",
    Cue.TRAILER: """
        India Pin Tamil_Nadu Sri_Lanka Punjab MP UP Pincode Madhya_Pradesh Uttar_Pradesh Ph Mob Phone Mobile
        Maharashtra Kerala Karnataka TN State Pradesh Madhya Uttar Andhra_Pradesh Telangana Gujarat
        Rajasthan Bihar West_Bengal Haryana Odisha Assam Jharkhand Chhattisgarh Uttarakhand Himachal_Pradesh
        Goa Contact Cell Tel Mobile_No Ph_No Mob_No Code Province Bharat
    """,
    Cue.TO: "To Receiver Recipient Ship_To Deliver_To",
    Cue.FROM: "From Sender Return_To",
}

UNITS = tuple(string.ascii_lowercase)

# Letters that Unicode does not split into a base and a diacritic.
_PLAIN = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "ł": "l", "þ": "th"}
)
_DIACRITIC = re.compile(r"[\u02b9-\u036f]")  # with the modifier letters that stand for apostrophes


def repair(text: str) -> str:
    return text


def to_units(text: str) -> list[str]:
    folded = unicodedata.normalize("NFKD", text).casefold()
    return list(_DIACRITIC.sub("", folded).translate(_PLAIN))
