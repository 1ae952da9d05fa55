"""What every benchmark shares: a row of results, a clock and a gauge of memory."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Row:
    work: str
    measured: str  # ours beside the baseline, each with its quality
    target: str
    met: bool


def timed(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The median wall time in seconds, after a first run to warm up, and the result."""
    result = work()
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return sorted(seconds)[repeats // 2], result


def times_as_long(work: Callable[[], object], baseline: Callable[[], object], pairs: int) -> float:
    """The median ratio of wall times. The two take turns, so a busy spell slows both."""
    ratios = []
    for _ in range(pairs):
        start = time.perf_counter()
        work()
        middle = time.perf_counter()
        baseline()
        ratios.append((middle - start) / (time.perf_counter() - middle))
    return statistics.median(ratios)


def peak_memory_mb(*arguments: object) -> float:
    """The most memory that a `radar-daq` command holds, as Linux counts it."""
    program = (
        "import atexit, sys; from radar_daq._cli import main; "
        "atexit.register(lambda: print(open('/proc/self/status').read())); main()"
    )
    command = [sys.executable, "-c", program, *map(str, arguments)]
    status = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
