"""The words around a name that say what it is doing in an address. They are model-written."""

import math
from enum import Enum, auto
from typing import NamedTuple

from thapal.alphabets import script_of
from thapal.lexicon import SpelledLexicon, lexicon_of, spell_lexicon
from thapal.recognition.recogniser import Recogniser


class Cue(Enum):
    STREET = auto()  # the name before it is of a street, a quarter or a firm
    TITLE = auto()  # the name after it is of a person or a landmark
    OFFICE = auto()  # the name beside it is the post town
    DISTRICT = auto()  # the name beside it is of a larger area
    TRAILER = auto()  # comes after the town
    TO = auto()
    FROM = auto()


# Commonest first. Case, stops and spaces are not read, so PO is also P.O.; an underscore is a space.
_WORDS = {
    Cue.STREET: (
        """Road Nagar Street Rd St Colony Main Salai Marg Lane Cross Gate Bypass Highway High Chowk Bazar
        Bazaar Mawatha Avenue Vihar Market Naka Gali Enclave Layout Extension Garden Gardens Park Complex
        Apartment Apartments Towers Plaza Residency House Bhavan Illam Nivas Trunk Ring Link Bank College
        School University Hospital Hotel Stores Traders Textiles Medicals Mills Kumar Singh""",
        """சாலை தெரு வீதி நகர் ரோடு மெயின் காலனி ஒழுங்கை சந்து நெடுஞ்சாலை பிரதான குறுக்கு புறவழிச்சாலை இல்லம்
        கல்லூரி பள்ளி வங்கி""",
        "ਰੋਡ ਨਗਰ ਗਲੀ ਮਾਰਗ ਗੇਟ ਚੌਕ ਕਲੋਨੀ ਬਾਜ਼ਾਰ ਮੁਹੱਲਾ ਸੜਕ ਬਾਈਪਾਸ ਸਿੰਘ ਕੌਰ",
    ),
    Cue.TITLE: (
        "Mr Mrs Shri Near Dr Smt Opp Ms Miss Thiru Prof Behind Opposite Hotel Name",
        "திரு திருமதி செல்வி செல்வன் டாக்டர்",
        "ਸ੍ਰੀ ਸਰਦਾਰ ਸ੍ਰੀਮਤੀ ਨੇੜੇ ਪੁੱਤਰ",
    ),
    Cue.OFFICE: (
        "PO Post City Vill Village VPO Town Post_Office Gram Cantt",
        "அஞ்சல் போஸ்ட் கிராமம் தபால்",
        "ਪਿੰਡ ਡਾਕਖਾਨਾ ਡਾਕ ਸ਼ਹਿਰ",
    ),
    Cue.DISTRICT: (
        "Dist District Distt Dt Taluk Tehsil Teh Via Tk Taluka Jila Zila",
        "மாவட்டம் வட்டம் தாலுகா வழி மா",
        "ਜ਼ਿਲ੍ਹਾ ਜਿਲਾ ਜ਼ਿਲਾ ਤਹਿਸੀਲ",
    ),
    Cue.TRAILER: (
        """India Pin Tamil_Nadu Sri_Lanka Punjab MP UP Pincode Madhya_Pradesh Uttar_Pradesh Ph Mob Phone
        Mobile Maharashtra Kerala Karnataka TN State Pradesh Madhya Uttar Andhra_Pradesh Telangana Gujarat
        Rajasthan Bihar West_Bengal Haryana Odisha Assam Jharkhand Chhattisgarh Uttarakhand Himachal_Pradesh
        Goa Contact Cell Tel Mobile_No Ph_No Mob_No Code Province Bharat""",
        "தமிழ்நாடு இலங்கை இந்தியா செல் கைபேசி தொலைபேசி அலைபேசி பின்கோடு மாகாணம்",
        "ਪੰਜਾਬ ਭਾਰਤ ਫੋਨ ਮੋਬਾਈਲ ਪਿੰਨ",
    ),
    Cue.TO: ("To Receiver Recipient Ship_To Deliver_To", "பெறுநர் பெறுனர்", "ਸੇਵਾ_ਵਿਖੇ"),
    Cue.FROM: ("From Sender Return_To", "அனுப்புநர் அனுப்புனர்", "ਵੱਲੋਂ ਭੇਜਣ_ਵਾਲਾ"),
}


class Cues(NamedTuple):
    words: SpelledLexicon
    meanings: list[list[tuple[Cue, float]]]  # [entry] each cue it is, and its log share of that cue's uses


def cues_for(recogniser: Recogniser) -> Cues | None:
    """Those of its script, less any that are listed names. None for a script with no words here."""
    alphabet = recogniser.model.alphabet
    meanings: dict[str, list[tuple[Cue, float]]] = {}
    for cue, lists in _WORDS.items():
        words = [word.replace("_", " ") for word in " ".join(lists).split()]
        words = [word for word in words if script_of(word) == alphabet.script]
        total = sum(1 / rank for rank in range(1, len(words) + 1))
        for rank, word in enumerate(words, 1):
            meanings.setdefault(word, []).append((cue, -math.log(rank * total)))
    listed = {name.casefold() for name in recogniser.names.texts}
    texts = [word for word in meanings if word.casefold() not in listed]
    if not texts:
        return None
    spelled = spell_lexicon(lexicon_of(texts), alphabet)
    return Cues(spelled, [meanings[text] for text in spelled.texts]) if len(spelled.trie) else None
