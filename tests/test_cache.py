import logging
import os
import resource
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import thapal
from thapal import cache
from thapal.cache import cached, digest_of

KEPT = Path(__file__).parent / "kept" / "format-1.arrays"
ARRAYS = {
    "rows": np.arange(12, dtype=np.int32).reshape(3, 4),
    "columns": np.arange(6.0).reshape(2, 3).T,
    "one": np.array(2.5, np.float16),
    "none": np.zeros((0, 2), np.int64),
    "flags": np.array([True, False, True]),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("THAPAL_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def plain(arrays):
    return {name: (array.dtype, array.shape, array.tolist()) for name, array in arrays.items()}


def was_made(sources="a", arrays=ARRAYS):
    made = []
    assert plain(cached("test", sources, lambda: made.append(1) or arrays)) == plain(arrays)
    return bool(made)


def test_arrays_are_made_once_for_each_source():
    assert [was_made(source) for source in "aabab"] == [True, False, True, False, False]


def test_a_file_of_format_1_opens():
    assert plain(cache.mapped(KEPT)) == plain(ARRAYS)


def test_sources_that_differ_only_in_their_form_have_other_digests():
    zeros = np.zeros(4, np.int16)
    sources = [("ab", "c"), ("a", "bc"), (zeros,), (zeros.reshape(2, 2),), (zeros.view(np.uint16),)]
    assert len({digest_of(*source) for source in sources}) == len(sources)


def test_writing_to_an_array_leaves_the_file_as_it_was():
    cached("test", "a", lambda: ARRAYS)["rows"][:] = 0
    assert not was_made()


def test_a_file_that_is_cut_or_changed_anywhere_is_made_again(folder):
    was_made()
    (file,) = folder.iterdir()
    sound = file.read_bytes()
    for at in [*range(0, len(sound), 13), len(sound) - 1]:
        for damaged in (sound[:at], sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :]):
            file.write_bytes(damaged)
            assert was_made()
            assert file.read_bytes() == sound


@pytest.mark.parametrize("listing", ['{"a": ["|O", [1]]}', '{"a": ["<i8", [999]]}', "[]", '{"a": 1}'])
def test_a_file_with_a_right_checksum_and_a_wrong_listing_is_refused(tmp_path, listing):
    body = f"thapal arrays 1\n{listing}\n".encode().ljust(128, b"\1")
    (tmp_path / "odd").write_bytes(body + cache.crc32(body).to_bytes(4))
    assert cache.mapped(tmp_path / "odd") is None


def test_writers_that_race_leave_one_sound_file(folder):
    together = threading.Barrier(4, timeout=60)

    def make():
        together.wait()
        return ARRAYS

    with ThreadPoolExecutor(4) as threads:
        results = list(threads.map(lambda _: plain(cached("test", "a", make)), range(4)))
    assert results == [plain(ARRAYS)] * 4
    assert len(list(folder.iterdir())) == 1 and not was_made()


def test_the_slower_of_two_writers_takes_the_file_of_the_quicker(folder):
    inodes = []

    def make_slowly():
        was_made()
        inodes.extend(file.stat().st_ino for file in folder.iterdir())
        return ARRAYS

    cached("test", "a", make_slowly)
    assert [file.stat().st_ino for file in folder.iterdir()] == inodes


def test_a_folder_that_cannot_be_written_is_named_once_and_done_without(folder, caplog):
    folder.write_text("not a folder")
    with caplog.at_level(logging.WARNING):
        assert was_made() and was_made()
    (warning,) = caplog.messages
    assert str(folder) in warning and "THAPAL_CACHE_DIR" in warning


def test_a_write_that_fails_halfway_leaves_nothing_behind(folder):
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, limits[1]))
    try:
        assert len(cached("test", "a", lambda: {"large": np.ones(2**18)})["large"]) == 2**18
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert not list(folder.iterdir())


def test_the_last_of_a_disk_is_left_to_others(folder, monkeypatch):
    usage = shutil.disk_usage(folder.parent)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=150))
    assert was_made() and not list(folder.iterdir())


def test_the_files_used_longest_ago_make_room_and_no_others_are_touched(folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 25_000)
    large = {"large": np.zeros(10_000, np.uint8)}
    was_made("a", large), was_made("b", large)
    others = [folder / "notes.arrays", folder / f"test-{'0' * 32}.{'1' * 16}.partial"]
    for file in others:
        file.touch()
    for file in folder.iterdir():
        os.utime(file, (1, 1))
    was_made("a", large), was_made("c", large)
    assert [was_made(source, large) for source in "acb"] == [False, False, True]
    assert [file.exists() for file in others] == [True, False]


def test_a_change_to_thapals_code_is_noticed(tmp_path):
    package = tmp_path / "thapal"
    (package / "lexicon").mkdir(parents=True)
    for name in ("__init__.py", "cache.py"):
        shutil.copy(Path(thapal.__file__).with_name(name), package)
    program = "from thapal.cache import *; cached('test', 'a', lambda: print('made') or {'a': np.ones(1)})"

    def run(code):
        (package / "lexicon" / "names.py").write_text(code)
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", program], env=environment, text=True).strip()

    assert [run("A = 1"), run("A = 1"), run("A = 2")] == ["made", "", "made"]
