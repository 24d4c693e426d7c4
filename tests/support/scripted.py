"""A reader that does what a scan tells it, for the faults that no real image causes on demand.

A scan is text: a place's name, `crash`, `hang`, `raise`, `chatter`, `niceness`, `slow SECONDS NAME`,
`litter MEGABYTES NAME`, or `hold PATH NAME`, which is read once that file exists.
Anything else is an unknown name. As a program, this is `thapal work`.
"""

import os
import signal
import sys
import time
from functools import partial
from pathlib import Path

from thapal.verdict import Candidate, Destination, Reason, Verdict

READER = "tests.support.scripted:ScriptedReader"
_kept = []


class ScriptedReader:
    def __init__(self, region, *, lexicon, engine, models, max_error_rate):
        self.region = region
        self.lexicon = lexicon
        self.problems = lexicon.problems
        self.model_versions = tuple(model.version for model in models) or ("scripted-000000",)

    def warm_up(self):
        self.loading_niceness = os.nice(0)

    def read(self, image, *, postcode=None, layout="name"):
        words = image[:500].decode(errors="replace").split() or [""]
        _obey(*words)
        about = {"region": self.region, "model": self.model_versions[0], "lexicon": self.lexicon.version}
        if words == ["niceness"]:
            return Verdict(reason=Reason.BLANK, detail=f"{self.loading_niceness} {os.nice(0)}", **about)
        place = next((place for place in self.lexicon.places if place.name == words[-1]), None)
        if place is None:
            return Verdict(reason=Reason.UNKNOWN_NAME, detail=f"{layout} {postcode}", **about)
        return Verdict(
            place=Destination(place.name, None, place.postcode, None, place.route, place.route_key),
            confidence=1.0,
            candidates=(Candidate(place.name, place.postcode, place.route, 1.0),),
            stage_seconds={"recognise": 0.001},
            **about,
        )


def _obey(order, argument=None, *_):
    if order == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    elif order == "hang":
        signal.pause()
    elif order == "raise":
        raise ValueError(argument)
    elif order == "chatter":
        os.write(2, b"libpng warning: not JSON\n")
    elif order == "slow":
        time.sleep(float(argument))
    elif order == "litter":  # freed memory below a block that is kept, so that the heap cannot shrink
        _kept.append([b"x" * 50_000 * (1 + number % 2) for number in range(int(argument) * 13)][-1])
    elif order == "hold":
        Path(f"{argument}.reached").touch()
        while not Path(argument).exists():
            time.sleep(0.01)


if __name__ == "__main__":
    from thapal.cli import main, work

    work.run_worker = partial(work.run_worker, reader=READER)
    main(["work", *sys.argv[1:]])
