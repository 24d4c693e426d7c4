"""Reads a set in one or more processes, each on one thread."""

import multiprocessing
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path

from benchmarks.mail.measuring.scoring import Answer
from thapal import Reader
from thapal.lexicon import lexicon_of, load_lexicon


@dataclass(frozen=True)
class Task:
    """The places come from a bundled `region`, a `lexicon` file, or `names` that are their own routes."""

    layout: str
    region: str | None = None
    names: tuple[str, ...] = ()
    lexicon: Path | None = None
    max_error_rate: float | None = None
    peer_side: int | None = None  # RapidOCR reads in Thapal's place, its detector limited to so many pixels


def read_all(task: Task, paths: Sequence[Path], processes: int = 1) -> list[Answer]:
    if processes == 1:
        return [_read(task, path) for path in paths]
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(partial(_read, task), paths, chunksize=max(1, len(paths) // (8 * processes))))


def timed(read: Callable[[bytes], Answer], image: bytes) -> Answer:
    start = time.process_time()
    answer = read(image)
    return replace(answer, cpu_ms=1000 * (time.process_time() - start))


def new_reader(task: Task) -> Callable[[bytes], Answer]:
    if task.peer_side:
        from benchmarks.mail.measuring.peer import Peer  # only the peer needs RapidOCR

        listed = [place.route for place in load_lexicon(task.lexicon).places] if task.lexicon else task.names
        return Peer(task.layout, listed, task.peer_side).read
    lexicon = lexicon_of(task.names) if task.names else task.lexicon
    reader = Reader(task.region, lexicon=lexicon, max_error_rate=task.max_error_rate)
    reader.warm_up()
    return lambda image: Answer.of(reader.read(image, layout=task.layout).to_dict())


_reader = lru_cache(maxsize=1)(new_reader)


def _read(task: Task, path: Path) -> Answer:
    return timed(_reader(task), path.read_bytes())
