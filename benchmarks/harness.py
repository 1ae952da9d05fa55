"""What every benchmark shares: a row of results and a clock."""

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
