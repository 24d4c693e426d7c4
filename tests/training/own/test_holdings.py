import numpy as np
import pytest

from tests.support.labelled_sets import ENGLISH_TOWNS, TAMIL_TOWNS, add_sample, labelled_set
from tests.support.print import png, printed
from thapal.errors import DataError
from thapal.model import bundled_path, load_model
from thapal.replay import RecordingWriter
from thapal.training.own.holdings import gather
from thapal.verdict import Reason, Verdict


def writers(samples):
    return {sample.writer for sample in samples}


def recording(path, pieces):
    writer = RecordingWriter(path, "lk")
    for id, text, headers in pieces:
        verdict = {**Verdict(region="lk", reason=Reason.LOW_CONFIDENCE).to_dict(), "id": id}
        writer.add_piece(1.8e12, headers, png(printed(text)), verdict)
    writer.close()
    return path


def test_glyphs_and_words_are_told_apart_and_each_has_writers_held_out(tmp_path):
    glyphs = labelled_set(tmp_path / "glyphs", ["க", "ம", "கி", "க்ஷ்"])
    found = gather([glyphs, labelled_set(tmp_path / "words", TAMIL_TOWNS)], [], [], None)
    assert [len(samples) for samples in (*found.glyphs, *found.words)] == [8, 4, 12, 6]
    for taught, held in (found.glyphs, found.words):
        assert not writers(taught) & writers(held)


def test_words_with_no_writer_are_held_out_singly(tmp_path):
    taught, held = gather([labelled_set(tmp_path / "set", TAMIL_TOWNS, [""] * 5)], [], [], None).words
    assert (len(taught), len(held)) == (24, 6)


def test_in_mixed_mail_the_starting_model_or_else_the_majority_chooses_the_script(tmp_path):
    mail = labelled_set(tmp_path / "mail", ENGLISH_TOWNS + TAMIL_TOWNS[:2])
    found = gather([mail], [], [], None)
    assert (found.alphabet.script, len(found.examples), len(found.foreign)) == ("latin", 18, 6)
    found = gather([mail], [], [], load_model(bundled_path("tamil", "fused")))
    assert (found.alphabet.script, len(found.examples), len(found.foreign)) == ("tamil", 6, 18)


def test_samples_that_can_teach_nothing_are_counted_by_reason(tmp_path):
    mail = labelled_set(tmp_path / "mail", TAMIL_TOWNS)
    add_sample(mail, "torn.png", b"not an image", "மதுரை")
    add_sample(mail, "blank.png", png(np.full((60, 200), 255, np.uint8)), "மதுரை")
    add_sample(mail, "unread.png", png(printed("மதுரை")), "???")
    add_sample(mail, "mixed.png", png(printed("மதுரை")), "மதுரை x")
    found = gather([mail], [], [], None)
    assert len(found.examples) == 18
    assert list(found.left_out.values()) == [1, 1, 1, 1]


def test_a_handful_of_words_is_refused(tmp_path):
    with pytest.raises(DataError, match="only 3 tamil words"):
        gather([labelled_set(tmp_path / "set", TAMIL_TOWNS[:1])], [], [], None)


def test_a_recording_is_labelled_by_what_people_keyed(tmp_path):
    pieces = [(f"L3-{number}", text, {}) for number, text in enumerate(TAMIL_TOWNS)]
    odd = [("block", "மதுரை", {"layout": "address"}), ("twice", "மதுரை", {}), ("twice", "சேலம்", {})]
    monday = recording(tmp_path / "monday.jsonl", [*pieces, pieces[0], *odd, ("unkeyed", "கண்டி", {})])
    rows = [f"{id},{text}" for id, text, _ in pieces + odd[:2]] + ["unkeyed,", "tuesday,மதுரை"]
    (keyed := tmp_path / "keyed.csv").write_text("\n".join(["id,text", *rows]), "utf-8")
    found = gather([monday], [keyed], [], None)
    assert {sample.file: sample.read() for sample in found.examples} == {
        id: png(printed(text)) for id, text, _ in pieces
    }
    assert list(found.left_out.values()) == [1, 1, 1]


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (None, "--labels FILE"),
        ("id,text\nother,மதுரை", "no id in"),
        ("id,text\n1,மதுரை\n1,சேலம்", "line 3: 1 is labelled both"),
        ("id,town code\n1,625001", "expected a header"),
    ],
)
def test_a_recording_without_fitting_labels_is_refused(tmp_path, labels, message):
    monday = recording(tmp_path / "monday.jsonl", [("1", "மதுரை", {})])
    (keyed := tmp_path / "keyed.csv").write_text(labels or "", "utf-8")
    with pytest.raises(DataError, match=message):
        gather([monday], [keyed] if labels else [], [], None)
