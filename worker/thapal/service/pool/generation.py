"""A generation: recognition processes that all read with the same files. A reload starts a new one."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, replace

from thapal.errors import ThapalError
from thapal.service.pool.process import RecognitionProcess
from thapal.service.pool.protocol import LoadedRegion, ReaderSpec


@dataclass(frozen=True)
class Generation:
    processes: list[RecognitionProcess]
    regions: Mapping[str, LoadedRegion]
    spec: ReaderSpec  # makes more of the same, without the files

    def stop(self) -> None:
        for process in self.processes:
            process.reap()


async def start_generation(spec: ReaderSpec, size: int) -> Generation:
    processes: list[RecognitionProcess] = []
    try:
        processes.extend(RecognitionProcess() for _ in range(size))
        plain = replace(spec, replaces=None)  # one process is enough to compare the old files with the new
        first, *others = await asyncio.gather(
            processes[0].load(spec), *(process.load(plain) for process in processes[1:])
        )
        if any(other.regions != first.regions for other in others):
            raise ThapalError("a lexicon or model changed while it was being loaded; try again")
    except BaseException:
        Generation(processes, {}, spec).stop()
        raise
    return Generation(processes, first.regions, replace(plain, snapshot=first.snapshot, in_background=False))
