import numpy as np
import pytest

from tests.support.blocks import block
from tests.support.print import printed
from thapal.alphabets import SCRIPTS
from thapal.engines.chooser import bundled_chooser
from thapal.engines.script_lines import ScriptNetwork
from thapal.image.word import prepare
from thapal.recognition.recogniser import Recogniser

HINDI = "श्री मोहन लाल / 12 स्टेशन रोड"
TAMIL = "திரு முருகன் / 14 கடை வீதி"
SINHALA = "සුනිල් පෙරේරා / 25 පන්සල පාර"


def read(reader, text, turns=0):
    return reader.read(np.ascontiguousarray(np.rot90(block(text), turns)), layout="address")


@pytest.mark.parametrize(
    ("text", "route", "code"),
    [
        (f"{HINDI} / इन्दौर 452001", "452", "452001"),
        (f"{HINDI} / इंदौर ४५२००१", "452", "452001"),
        (f"{HINDI} / जबलपुर / मध्य प्रदेश", "482", None),
        (f"{HINDI} / जबलपुर 982001 / मध्य प्रदेश", "482", "982001"),
        (f"{HINDI} / ग्राम बिसवां / जिला सीतापुर", "261", None),
        ("Mohan Lal / 12 Station Road / जिला सीतापुर 261001", "261", "261001"),
        (f"{HINDI} / Lucknow 226001", "226", "226001"),
        ("प्रेषक / राम कुमार / आगरा 282001 / सेवा में / मोहन लाल / पटना 800001", "800", "800001"),
        ("मोहन लाल / 12 आगरा रोड / जयपुर", "302", None),
        ("सेवा में / मोहन लाल / मकान नं 12 / प्रेम नगर / जबलपुर 482001", "482", "482001"),
        (f"{TAMIL} / மதுரை 625001", "625", "625001"),
        (f"{TAMIL} / கும்பகோணம்", "612", None),
        ("ਹਰਜੀਤ ਕੌਰ / ਕਾਲਜ ਰੋਡ / ਲੁਧਿਆਣਾ 141001", "141", "141001"),
    ],
)
def test_india_reads_an_address_in_any_of_its_scripts(india, text, route, code):
    verdict = read(india, text)
    assert verdict.accepted, verdict
    assert (verdict.place.route, verdict.postcode_read) == (route, code)


@pytest.mark.parametrize(
    ("text", "office"),
    [(f"{HINDI} / पोस्ट सदलपुर 454001", "Sadalpur"), (f"{TAMIL} / திருப்பனந்தாள்", "Tirupanandal")],
)
def test_an_office_with_only_an_english_name_is_found_by_sound(india, text, office):
    assert read(india, text).candidates[0].name == office


def test_a_hindi_town_and_another_town_s_code_are_a_conflict(india):
    verdict = read(india, f"{HINDI} / जबलपुर 110001")
    assert (verdict.reason, verdict.cause) == ("ambiguous", "conflict")


def test_a_sender_s_heading_that_is_misread_still_counts_after_an_address(india):
    assert not read(india, f"सेवा में / {HINDI} / उत्तर प्रदेश / प्रेशन राम यादव / इंदौर 452001").accepted


def test_a_hindi_address_is_read_on_its_head(india):
    verdict = read(india, f"{HINDI} / जबलपुर 482001", turns=2)
    assert (verdict.place.route, verdict.turn) == ("482", 180)


def test_a_cut_out_code_may_be_in_devanagari_digits(india):
    verdict = india.read(printed("४८२००१"), layout="postcode")
    assert (verdict.postcode_read, verdict.candidates[0].route) == ("482001", "482")


@pytest.mark.parametrize(
    ("town", "district"), [("මහනුවර 20000", "Kandy"), ("ත්\u200dරිකුණාමලය", "Trincomalee"), ("පේරාදෙණිය", "Kandy")]
)
def test_sri_lanka_reads_an_address_in_sinhala(reader_of, town, district):
    assert read(reader_of("lk"), f"{SINHALA} / {town}").place.district == district


@pytest.mark.parametrize("name", ["කුරුණෑගල", "குருநாகல்", "Kurunegala"])
def test_a_cut_out_name_is_read_by_its_own_script_s_model_alone(reader_of, monkeypatch, name):
    readers, read_word = [], Recogniser.read
    monkeypatch.setattr(Recogniser, "read", lambda self, word: readers.append(self) or read_word(self, word))
    assert reader_of("lk").read(printed(name)).place.name_en == "Kurunegala"
    assert len(readers) == 1


def test_a_line_is_read_by_one_script_s_network(india, monkeypatch):
    scripts, read_strip = [], ScriptNetwork.read
    monkeypatch.setattr(
        ScriptNetwork,
        "read",
        lambda self, strip: scripts.append(self.model.alphabet.script) or read_strip(self, strip),
    )
    assert read(india, f"{HINDI} / जबलपुर 482001").accepted
    assert read(india, "Anil Verma / 12 Palace Colony / Indore 452001").accepted
    assert scripts == ["devanagari"] * 3


def test_the_chooser_knows_every_bundled_script():
    words = dict(zip(SCRIPTS, ["திருநெல்வேலி", "Tirunelveli", "ਹੁਸ਼ਿਆਰਪੁਰ", "मुजफ्फरपुर", "අනුරාධපුරය"], strict=True))
    for script, word in words.items():
        assert bundled_chooser().shares(prepare(printed(word)).line)[script] > 0.6


@pytest.mark.parametrize("shape", [(600, 600), (500, 1500)])
def test_no_name_in_any_script_is_seen_in_noise(india, shape):
    noise = np.random.default_rng(1).integers(0, 256, shape, np.uint8)
    assert india.read(noise, layout="address").reason == "unknown_name"
