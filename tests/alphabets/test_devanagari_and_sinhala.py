import pytest

from thapal.alphabets import alphabet_for, normalise, script_of
from thapal.alphabets.scripts import MODULES

JOINER = "\u200d"


def units(text):
    alphabet = alphabet_for(script_of(text))
    return " ".join(alphabet.units[index] for index in alphabet.spell(text))


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("दिल्ली", "ि द ल ् ल ी"),
        ("बलिया", "ब ि ल य ा"),
        ("पश्चिम", "प ि श ् च म"),
        ("दुर्ग", "द ु ग र्"),
        ("पूर्णिया", "प ू ि ण र् य ा"),
        ("प्रयाग", "प ्र य ा ग"),
        ("लक्ष्मी", "ल क्ष ् म ी"),
        ("कोटा", "क ा े ट ा"),
        ("औरैया", "अ ा ै र ै य ा"),
        ("भिलाई", "ि भ ल ा इ र्"),
        ("කොළඹ", "\u0dd9 ක ා ළ ඹ"),
        ("කෑගල්ල", "ක ෑ ග ල ් ල"),
        ("හෝමාගම", "\u0dd9 හ ා ් ම ා ග ම"),
        ("පේරාදෙණිය", "\u0dd9 ප ් ර ා \u0dd9 ද ණ ි ය"),
        (f"ත්{JOINER}රිකුණාමලය", "ත ්ර ි ක ු ණ ා ම ල ය"),
        (f"ප්{JOINER}රේම", "\u0dd9 ප ්ර ් ම"),
        ("ඇල්ල", "අ ැ ල ් ල"),
    ],
)
def test_units_stand_in_the_order_they_are_written(text, written):
    assert units(text) == written
    assert MODULES[script_of(text)].from_units(written.split()) == normalise(text).replace(JOINER, "")


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("इंदौर", "इन्दौर"),
        ("मुंबई", "मुम्बई"),
        ("झाँसी", "झांसी"),
        ("ग़ाज़ियाबाद", "गाजियाबाद"),
        ("\u095bिला", "जिला"),
        ("कॉलोनी", "कालोनी"),
        ("अागरा", "आगरा"),
        (f"ශ්{JOINER}රී", "ශ්රී"),
        ("\u0d9a\u0dd9\u0dcfළඹ", "\u0d9a\u0ddcළඹ"),
        ("අැල්ල", "ඇල්ල"),
    ],
)
def test_what_writers_and_lists_vary_freely_is_one_spelling(one, other):
    assert units(one) == units(other)


@pytest.mark.parametrize(("one", "other"), [("पन्ना", "पंना"), ("कन्या", "कंया"), ("कर्म", "क्रम"), ("दिन", "दीन")])
def test_what_sounds_different_stays_apart(one, other):
    assert units(one) != units(other)


def test_only_sinhala_keeps_its_joiner():
    assert JOINER in normalise(f"ශ්{JOINER}රී ලංකා")
    assert normalise(f"क्{JOINER}ष {JOINER}ලංකා") == "क्ष ලංකා"
