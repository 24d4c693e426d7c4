"""The rate with no broker: a process on each core, reading from memory as fast as it can."""

import gc
import itertools
import multiprocessing
import time
from collections.abc import Sequence
from multiprocessing.connection import Connection

from thapal import Reader


class Direct:
    def __init__(self, cores: int, lexicon: str, images: Sequence[bytes]) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipes = []
        for _ in range(cores):
            near, far = context.Pipe()
            context.Process(target=_serve, args=(far, lexicon, images), daemon=True).start()
            far.close()
            self._pipes.append(near)
        self.rate(0)  # returns once all are warm

    def rate(self, seconds: float) -> float:
        for pipe in self._pipes:
            pipe.send(seconds)
        return sum(pipe.recv() for pipe in self._pipes)

    def close(self) -> None:
        for pipe in self._pipes:
            pipe.send(None)


def _serve(pipe: Connection, lexicon: str, images: Sequence[bytes]) -> None:
    reader, scans = Reader(lexicon=lexicon), itertools.cycle(images)
    reader.warm_up()
    gc.freeze()  # as a worker's recognition process does
    while (seconds := pipe.recv()) is not None:
        start = time.monotonic()
        for count in itertools.count(1):
            reader.read(next(scans))
            if (elapsed := time.monotonic() - start) >= seconds:
                pipe.send(count / elapsed)
                break
