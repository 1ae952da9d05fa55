"""SIGKILL at random moments of `radar-daq acquire`: is any pulse lost that was reported saved?"""

import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from radar_daq import RadarDaqError, example_path, recover, verify

from .harness import Row

KILLS = 200
PULSES = 1200
_REPLAY = "simulation.faults.replay=true"  # so that the time goes on recording, not on physics
_COMMAND = (sys.executable, "-m", "radar_daq")


@dataclass(frozen=True)
class Outcome:
    saved: int  # as last reported
    lost: int
    needed_recovery: bool


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        outcomes = trials(Path(folder), KILLS)
    lost, saved = (sum(getattr(each, name) for each in outcomes) for name in ("lost", "saved"))
    midway = sum(each.saved < PULSES for each in outcomes)
    recovered = sum(each.needed_recovery for each in outcomes)
    yield Row(
        f"{KILLS} kills of `acquire` at random moments",
        f"{lost} of {saved} saved pulses lost; {midway} kills fell before the last block; "
        f"{recovered} files needed `recover`",
        "none lost",
        lost == 0,
    )


def trials(folder: Path, count: int, seed: int = 0) -> list[Outcome]:
    """Kill that many captures on one simulated bench, which outlives them as a real one would."""
    chance = random.Random(seed)
    command = [*_COMMAND, "sim", str(example_path("flyby")), "--json", "--set", _REPLAY]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as bench:
        try:
            assert bench.stdout
            config = json.loads(bench.stdout.readline())["config"]
            return [_trial(config, folder / "killed.h5", chance) for _ in range(count)]
        finally:
            bench.terminate()


def _trial(config: str, path: Path, chance: random.Random) -> Outcome:
    path.unlink(missing_ok=True)
    command = [*_COMMAND, "acquire", config, "-o", str(path), "--json"]
    command += ["--set", f"capture.pulses={PULSES}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        reports = (
            event["pulses"]
            for event in map(json.loads, process.stdout)
            if event.get("event") == "saved"
        )
        try:
            # Two reports show how long a block takes; the kill falls anywhere in those left.
            block = next(reports)
            start_s = time.monotonic()
            saved = next(reports)
            time.sleep(chance.uniform(0, PULSES - saved) / block * (time.monotonic() - start_s))
        finally:
            process.kill()
        saved = max(reports, default=saved)
    try:
        found = verify(path)
        if found.intact and found.pulses:
            return Outcome(saved, max(saved - found.pulses, 0), needed_recovery=False)
    except RadarDaqError:
        pass
    kept = recover(path, path.with_name("recovered.h5"), overwrite=True)
    sound = kept.lost_pulses[0][0] if kept.lost_pulses else kept.pulses
    return Outcome(saved, max(saved - sound, 0), needed_recovery=True)
