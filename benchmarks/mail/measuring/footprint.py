"""Start-up and memory of a process that does nothing but read. This module is also that process."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

HEADINGS = ("Start-up, CPU s", "Start-up, wall s", "Peak MB when ready", "Peak MB after reading")


def measure(region: str, layout: str, paths: Sequence[Path]) -> list[str]:
    command = [sys.executable, "-m", __name__, region, layout, *map(str, paths)]
    started = time.time()
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    cpu, ready_at, ready_mb, peak_mb = json.loads(output)
    return [f"{cpu:.1f}", f"{ready_at - started:.1f}", f"{ready_mb:.0f}", f"{peak_mb:.0f}"]


def _peak_megabytes() -> float:
    # On Linux, `ru_maxrss` starts at the size of the parent that forked this process.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6  # bytes on macOS


def _main(region: str, layout: str, *paths: str) -> None:
    from thapal import Reader

    reader = Reader(region)
    reader.warm_up()
    ready = (time.process_time(), time.time(), _peak_megabytes())
    for path in paths:
        reader.read(path, layout=layout)
    print(json.dumps([*ready, _peak_megabytes()]))


if __name__ == "__main__":
    _main(*sys.argv[1:])
