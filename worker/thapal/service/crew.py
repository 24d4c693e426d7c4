"""Starts recognition processes that all read alike."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, replace

from thapal.errors import ThapalError
from thapal.service.process import Process
from thapal.service.recipe import Loaded, Recipe


@dataclass(frozen=True)
class Crew:
    processes: list[Process]
    regions: Mapping[str, Loaded]
    recipe: Recipe  # makes more of the same, without the files

    def dismiss(self) -> None:
        for process in self.processes:
            process.reap()


async def start_crew(recipe: Recipe, size: int) -> Crew:
    processes: list[Process] = []
    try:
        processes.extend(Process() for _ in range(size))
        first, *others = await asyncio.gather(*(process.load(recipe) for process in processes))
        if any(other.regions != first.regions for other in others):
            raise ThapalError("a lexicon or model changed while it was being loaded; try again")
    except BaseException:
        Crew(processes, {}, recipe).dismiss()
        raise
    return Crew(processes, first.regions, replace(recipe, snapshot=first.snapshot))
