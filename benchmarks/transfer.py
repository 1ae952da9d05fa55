"""From the digitizer to the disk, beside the loop that a pyvisa user would write."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyvisa

from radar_daq import acquire, check, example_path, load_config

from .harness import Row, peak_memory_mb

PLAIN_SEGMENTS = 1000


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, _replaying_bench() as bench:
        output = Path(folder) / "flyby.h5"
        ours = np.median([_our_rate(bench["config"], output) for _ in range(3)])
        plain = np.median([_plain_rate(bench["digitizer"]) for _ in range(3)])
        yield Row(
            "Digitizer to disk, synced: the flyby's 6888 pulses",
            f"{ours:.0f} MB/s; `query_binary_values` into memory {plain:.0f} MB/s; "
            f"{ours / plain:.1f} times",
            "115 MB/s, and 5 times",
            bool(ours >= 115 and ours >= 5 * plain),
        )
        command = ("acquire", bench["config"], "-o", output, "--overwrite", "--set")
        short, long = (peak_memory_mb(*command, f"capture.pulses={n}") for n in (2000, 20_000))
        yield Row(
            "Memory of `acquire`: 2,000 and 20,000 such pulses",
            f"{short:.0f} MB and {long:.0f} MB",
            "under 500 MB, and flat",
            long < min(500, 1.1 * short),
        )


@contextmanager
def _replaying_bench() -> Iterator[dict[str, str]]:
    """In a process of its own, as an instrument is."""
    command = [sys.executable, "-m", "radar_daq", "sim", example_path("flyby"), "--json"]
    with subprocess.Popen(
        [*command, "--set", "simulation.faults.replay=true"], stdout=subprocess.PIPE
    ) as server:
        try:
            yield json.loads(server.stdout.readline())
        finally:
            server.terminate()


def _our_rate(path: str, output: Path) -> float:
    """In MB/s, from RF off until the last pulse is on disk."""
    config, last_s = load_config(path), {}
    size = check(config).figures["data_bytes"]
    output.unlink(missing_ok=True)
    acquire(config, output, listener=lambda e: last_s.update({e["event"]: time.perf_counter()}))
    return size / 1e6 / (last_s["saved"] - last_s["rf"])


def _plain_rate(address: str) -> float:
    """In MB/s, of the burst that the digitizer still holds."""
    manager = pyvisa.ResourceManager("@py")
    with manager.open_resource(address, read_termination="\n", write_termination="\n") as scope:
        scope.write(":WAV:SEGM:ALL OFF")
        start_s, size = time.perf_counter(), 0
        for index in range(1, PLAIN_SEGMENTS + 1):
            query = f":ACQ:SEGM:IND {index};:WAV:DATA?"
            size += scope.query_binary_values(query, "h", container=np.array).nbytes
        return size / 1e6 / (time.perf_counter() - start_s)
