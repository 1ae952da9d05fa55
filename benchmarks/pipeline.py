"""From a recording on disk to the image array, with everything left to `auto`."""

import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

from processing import FocusResult, focus
from radar_daq import acquire, example_path, load_config, load_history, open_recording
from radar_daq._store import phase_history

from .harness import Row, peak_memory_mb, timed


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for example in ("ship", "airliner", "manoeuvre", "flyby"):
            yield _against_the_radar(_recorded(example, folder / f"{example}.h5"))
        used_mb = peak_memory_mb("image", folder / "flyby.h5", "-o", folder / "image.h5")
        yield Row("Memory of `image`: flyby", f"{used_mb:.0f} MB", "under 2 GB", used_mb < 2000)
        yield from _scaling(folder)
        yield _start("--help", barred={"numpy", "h5py", "pydantic", "scipy", "matplotlib"})
        yield _start("info", folder / "ship.h5", barred={"scipy", "matplotlib", "pyvisa"})


def _recorded(example: str, path: Path, changes: dict[str, object] | None = None) -> Path:
    return acquire(load_config(example_path(example), changes), path, simulate=True).path


def _focused(path: Path) -> FocusResult:
    return focus(load_history(path))


def _against_the_radar(path: Path) -> Row:
    with open_recording(path) as recording:
        lasted_s = recording.pulses / recording.header.waveform.prf_hz
    seconds, result = timed(lambda: _focused(path))
    return Row(
        f"`auto`, file to image: {path.stem}",
        f"{seconds:.2f} s; entropy {result.after.entropy:.2f}, from {result.before.entropy:.2f}",
        f"under the capture's {lasted_s:.2f} s",
        seconds < lasted_s and result.target_found,
    )


def _scaling(folder: Path) -> Iterator[Row]:
    """The same ship for the same half second, so that only the number of pulses differs."""
    fast = {"waveform.prf_hz": 5000, "waveform.settling_s": 20e-6, "capture.pulses": 2500}
    paths = folder / "ship.h5", _recorded("ship", folder / "fast.h5", fast)
    short_s, long_s = (timed(lambda path=path: _focused(path))[0] for path in paths)
    yield Row(
        "`auto`, file to image: the ship in 250 and 2,500 pulses",
        f"{short_s:.2f} s and {long_s:.2f} s; {long_s / short_s:.1f} times",
        "at most 13 times",
        long_s <= 13 * short_s,
    )
    short_mb, long_mb = (_front_end_mb(folder / "flyby.h5", pulses) for pulses in (688, 6880))
    yield Row(
        "Front end's memory beyond its result: 688 and 6,880 pulses of the flyby",
        f"{short_mb:.0f} MB and {long_mb:.0f} MB",
        "flat",
        long_mb < 1.2 * short_mb,
    )


def _front_end_mb(path: Path, pulses: int) -> float:
    with open_recording(path) as recording:
        tracemalloc.start()
        history = phase_history(recording, pulses=slice(pulses))
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    return (peak - history.samples.nbytes) / 1e6


def _start(*arguments: object, barred: set[str]) -> Row:
    command = [sys.executable, "-X", "importtime", "-m", "radar_daq", *map(str, arguments)]
    seconds, done = timed(lambda: subprocess.run(command, check=True, capture_output=True))
    loaded = {line.split()[-1] for line in done.stderr.decode().splitlines()} & barred
    return Row(
        f"`radar-daq {arguments[0]}`",
        f"{seconds:.2f} s" + "".join(f"; imports {name}" for name in sorted(loaded)),
        f"none of {', '.join(sorted(barred))}",
        not loaded,
    )
