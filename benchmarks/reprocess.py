"""A folder of recordings on two cores against one, from the start of the command to its end."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from tests.radar_daq.scenes import mover, record

from .harness import Row

RECORDINGS, PULSES, CELLS = 100, 256, 256
LEAST_GAIN = 1.7


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        disk, one, two = (Path(scratch) / name for name in ("disk", "one", "two"))
        disk.mkdir()
        for number in range(RECORDINGS):
            record(disk / f"{number}.h5", mover(PULSES, CELLS, speed_m_s=number / 10 - 5))
        one_s, alone = _reprocess(disk, one, cores=1)
        two_s, together = _reprocess(disk, two, cores=2)
        again_s, again = _reprocess(disk, two, cores=2)
    yield Row(
        f"Reprocess {RECORDINGS} recordings of {PULSES} x {CELLS}",
        f"{two_s:.1f} s on two cores, {one_s:.1f} s on one: {one_s / two_s:.2f} times the rate",
        f"{LEAST_GAIN} times",
        one_s / two_s >= LEAST_GAIN and alone["made"] == together["made"] == RECORDINGS,
    )
    yield Row(
        "Reprocess them again, unchanged",
        f"{again_s:.1f} s, {again['up_to_date']} up to date",
        "none is made again",
        again["up_to_date"] == RECORDINGS,
    )


def _reprocess(disk: Path, output: Path, cores: int) -> tuple[float, dict[str, int]]:
    """Where the system allows it, the run is held to its cores, helper threads and all."""

    def confine() -> None:
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])

    arguments = ["reprocess", disk, "-o", output, "--processes", cores, "--json"]
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "radar_daq", *map(str, arguments)],
        capture_output=True,
        check=True,
        preexec_fn=confine if hasattr(os, "sched_setaffinity") else None,
    )
    return time.perf_counter() - start, json.loads(done.stdout.splitlines()[-1])
