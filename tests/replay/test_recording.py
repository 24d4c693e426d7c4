import gzip
import json
import stat
from pathlib import Path

import pytest

from thapal.demo.sorting import SAMPLES
from thapal.errors import DataError
from thapal.replay import Recording, RecordingWriter, is_recording
from thapal.verdict import Candidate, Reason, Verdict

KEPT = Path(__file__).parent / "kept" / "version-1.jsonl"
IDS = ["L3-000121", "L3-000122", "L3-000125"]


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (path := tmp_path / "mail").write_bytes(content)
        return path

    return save


def with_line(number, change):
    lines = KEPT.read_bytes().splitlines()
    lines[number - 1] = change(lines[number - 1])
    return b"\n".join(lines)


def test_a_recording_of_version_1_is_read():
    recording = Recording(KEPT)
    jaffna, blank, _ = pieces = list(recording)
    assert [piece.id for piece in pieces] == IDS
    assert (recording.region, recording.missed, recording.complete) == ("lk", 2, True)
    assert jaffna.image.startswith(b"\x89PNG")
    assert jaffna.headers == {
        "line": "L3",
        "layout": "name",
        "postcode": "40",
        "deadline_unix_ms": 1797867003000,
    }
    assert blank.received_unix_ms - jaffna.received_unix_ms == 71.5
    assert (jaffna.verdict.place.name, blank.verdict.reason) == ("யாழ்ப்பாணம்", Reason.BLANK)


def test_what_is_written_is_read_back_even_before_the_file_is_closed(tmp_path):
    candidates = (Candidate("கண்டி\u2028", "20000", "Kandy", 0.5),)
    verdict = Verdict(region="lk", reason=Reason.LOW_CONFIDENCE, candidates=candidates, box=(1, 2, 3, 4))
    writer = RecordingWriter(tmp_path / "mail", "lk")
    writer.add_piece(5.25, {"line": "L1"}, bytes(range(256)), verdict.to_dict("a\nb"))
    recording = Recording(writer.path)
    assert [(p.id, p.image, p.verdict) for p in recording] == [("a\nb", bytes(range(256)), verdict)]
    assert not recording.complete
    writer.close()
    assert len(list(recording)) == 1
    assert recording.complete
    assert stat.S_IMODE(writer.path.stat().st_mode) == 0o600


def test_a_recording_cut_anywhere_gives_every_whole_piece(saved):
    content = KEPT.read_bytes()
    inside_a_letter = content.index("ய".encode()) + 1
    for cut in [*range(content.index(b"\n"), len(content) - 2, 211), inside_a_letter]:
        recording = Recording(saved(content[:cut]))
        assert [piece.id for piece in recording] == IDS[: content[:cut].count(b'"}\n')]
        assert not recording.complete


def test_the_zeros_that_a_power_cut_leaves_end_it(saved):
    assert [piece.id for piece in Recording(saved(KEPT.read_bytes()[:-3000] + bytes(4096)))] == IDS[:2]


@pytest.mark.parametrize(
    "resave",
    [
        gzip.compress,
        lambda content: content.replace(b"\n", b"\r\n\r\n"),
        lambda content: content.decode().encode("utf-8-sig"),
        lambda content: content.decode().encode("utf-16"),
        lambda content: content.replace(b'{"kind":"gap"', b'{"new":1,"kind":"gap"'),
    ],
    ids=["gzip", "windows", "byte-order mark", "powershell", "added fields"],
)
def test_it_reads_the_same_however_it_was_saved(saved, resave):
    assert list(Recording(saved(resave(KEPT.read_bytes())))) == list(Recording(KEPT))


def test_a_gzip_cut_short_gives_what_it_has(saved):
    recording = Recording(saved(gzip.compress(KEPT.read_bytes())[:-300]))
    assert next(iter(recording)).id == IDS[0]
    assert len(list(recording)) < 3
    assert not recording.complete


def test_recordings_can_be_joined(saved):
    recording = Recording(saved(KEPT.read_bytes() * 2))
    assert [piece.id for piece in recording] == IDS * 2
    assert recording.missed == 4


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda line: line[:200], "not a JSON object"),
        (lambda line: line.replace(b'"piece"', b'"Piece"'), "not a kind of line"),
        (lambda line: line.replace(b"L3-", b"L3\xe9"), "not a JSON object"),
        (lambda line: line.replace(b'"image":"', b'"image":"!'), "damaged"),
        (lambda line: line.replace(b'"verdict"', b'"answer"'), "no 'verdict'"),
        (
            lambda line: json.dumps(json.loads(line) | {"received_unix_ms": "noon"}).encode(),
            "received_unix_ms",
        ),
    ],
)
def test_damage_in_the_middle_is_named_and_never_passed_over(saved, change, fault):
    with pytest.raises(DataError, match=f"line 3: .*{fault}"):
        list(Recording(saved(with_line(3, change))))


def test_a_later_version_is_refused(saved):
    with pytest.raises(DataError, match=r"version 2.*upgrade"):
        Recording(saved(with_line(1, lambda line: line.replace(b'"version":1', b'"version":2'))))


def test_other_files_are_not_taken_for_recordings(saved, tmp_path):
    assert is_recording(KEPT)
    assert not any(map(is_recording, (SAMPLES, SAMPLES / "labels.tsv", SAMPLES / "trichy.tif", saved(b""))))
    with pytest.raises(DataError, match="thapal record"):
        Recording(SAMPLES / "jaffna.png")
    with pytest.raises(DataError, match="No such file"):
        Recording(tmp_path / "absent")


def test_a_file_is_never_overwritten(saved):
    with pytest.raises(DataError, match="never overwritten"):
        RecordingWriter(path := saved(b"yesterday"), "lk")
    assert path.read_bytes() == b"yesterday"
