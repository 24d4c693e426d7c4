"""The rate with no broker: a process on each core, reading from memory as fast as it can."""

import gc
import itertools
import multiprocessing
import time
from multiprocessing.connection import Connection

from benchmarks.brokering.mail import Mail
from thapal import Reader


class Direct:
    """It loads in the background. The first rate waits for that."""

    def __init__(self, cores: int, region: str, lexicon: str | None) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipes = []
        for _ in range(cores):
            near, far = context.Pipe()
            context.Process(target=_serve, args=(far, region, lexicon), daemon=True).start()
            far.close()
            self._pipes.append(near)

    def rate(self, mail: Mail, seconds: float) -> float:
        for pipe in self._pipes:
            pipe.send((mail, seconds))
        return sum(pipe.recv() for pipe in self._pipes)

    def close(self) -> None:
        for pipe in self._pipes:
            pipe.send(None)


def _serve(pipe: Connection, region: str, lexicon: str | None) -> None:
    reader = Reader(region, lexicon=lexicon)
    reader.warm_up()
    gc.freeze()  # as a worker's recognition process does
    turns = itertools.count()  # each round goes on where the last one stopped
    for mail, seconds in iter(pipe.recv, None):
        start = time.monotonic()
        for count in itertools.count(1):
            reader.read(mail.images[next(turns) % len(mail.images)], layout=mail.layout)
            if (elapsed := time.monotonic() - start) >= seconds:
                pipe.send(count / elapsed)
                break
