"""A sound card's WAV: the beat signal on one channel, and on another a square wave for sync."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.io import wavfile

from ..._base import RadarDaqError
from ._options import ImportOptions
from ._source import SourceFile, check_size, parsing

MAX_WAV_BYTES = 500_000_000
# Of a sine, 67% lies in the outer quarters of its swing; of a square wave, nearly all.
_MIN_SQUARENESS = 0.8
_MIN_DUTY = 0.2  # a shorter sync pulse is only a trigger, and does not give the ramp's length


def read_wav(path: Path, options: ImportOptions) -> SourceFile:
    check_size(path, path.stat().st_size, MAX_WAV_BYTES)
    with parsing(path, "a WAV file"):
        _check_length(path)
        warnings.filterwarnings("ignore", "Chunk .* not understood")
        rate_hz, sound = wavfile.read(path)
        if not (rate_hz and sound.size and np.isfinite(sound).all()):
            raise ValueError("it is empty, or holds NaN")
    rate_hz = options.sample_rate_hz or rate_hz
    signal, sync, assumptions = _channels(path, sound, options)
    rising, falling = _sync_edges(sound[:, sync])
    starts, ends = (falling, rising) if options.sync_edge == "falling" else (rising, falling)
    if len(starts) < 2:
        raise RadarDaqError(f"{path}: channel {sync} marks no ramps. Check --sync-channel.")
    if options.sync_edge is None:
        assumptions.append("Took a rising edge to start each ramp; --sync-edge settles it.")
    period = float(np.median(np.diff(starts)))
    mark = float(np.median(ends[np.searchsorted(ends, starts[:-1])] - starts[:-1]))
    ramp = mark if mark > _MIN_DUTY * period else period
    count = int(round(options.sweep_s * rate_hz if options.sweep_s else ramp, 6))
    if not 2 <= count <= period + 1:
        raise RadarDaqError(
            f"{path}: ramps of {count} samples do not fit sync edges {period:.0f} samples apart. "
            "Check --sweep and --sync-channel."
        )
    starts = starts[starts + count <= len(sound)]
    first = np.ceil(starts).astype(int)
    beat = np.lib.stride_tricks.sliding_window_view(sound[:, signal], count)
    return SourceFile(
        path,
        len(starts),
        lambda span: beat[first[span]],
        columns={"time_s": starts / rate_hz, "delay_s": (first - starts) / rate_hz},
        waveform={
            "domain": "beat",
            "sample_rate_hz": float(rate_hz),
            "sweep_s": options.sweep_s or ramp / rate_hz,
        },
        assumptions=tuple(assumptions),
    )


def _check_length(path: Path) -> None:
    """Refuse a truncated file. SciPy would accept it, and allocate the whole size it claims."""
    with path.open("rb") as file:
        mark = file.read(12)[:4]
        if mark not in (b"RIFF", b"RIFX"):
            raise ValueError("it does not start with RIFF")
        while head := file.read(8):
            size = int.from_bytes(head[4:], "little" if mark == b"RIFF" else "big")
            if size > (left := path.stat().st_size - file.tell()):
                raise ValueError(f"it claims a size of {size:,} bytes, and {left:,} follow")
            if head[:4] == b"data":
                return
            file.seek(size + size % 2, 1)
    raise ValueError("it holds no sound")


def _channels(
    path: Path, sound: NDArray[Any], options: ImportOptions
) -> tuple[int, int, list[str]]:
    """The channel of the signal, that of the sync, and what was assumed to find them."""
    if sound.ndim == 1:
        raise RadarDaqError(f"{path} has one channel, and a second must mark each ramp's start.")
    channels, sync, assumptions = range(sound.shape[1]), options.sync_channel, []
    if sync is None:
        free = [each for each in channels if each != options.channel]
        square = [each for each in free if len(free) == 1 or _is_square(sound[:, each])]
        if len(square) != 1:
            raise RadarDaqError(
                f"{path}: {len(square)} of its {len(channels)} channels look like a square wave. "
                "Name the one that marks the ramps with --sync-channel, counting from 0."
            )
        sync = square[0]
        assumptions.append(f"Took channel {sync} for the sync; --sync-channel settles it.")
    signals = [each for each in channels if each != sync and options.channel in (None, each)]
    if len(signals) != 1 or sync not in channels:
        raise RadarDaqError(
            f"{path} has channels 0 to {len(channels) - 1}. Name that of the beat signal with "
            "--channel, and another with --sync-channel."
        )
    return signals[0], sync, assumptions


def _levels(wave: NDArray[Any]) -> NDArray[np.float32]:
    """The wave scaled to run from -1 to 1. Percentiles set the scale, so that clicks do not."""
    values = wave.astype(np.float32)
    low, high = np.percentile(values, [0.05, 99.95]).tolist()
    return (values - (low + high) / 2) / ((high - low) / 2 or 1)


def _is_square(wave: NDArray[Any]) -> bool:
    return bool(np.mean(abs(_levels(wave)) > 0.5) > _MIN_SQUARENESS)


def _sync_edges(wave: NDArray[Any]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The rising and the falling edges, to a fraction of a sample, by a Schmitt trigger.

    A sound card blocks DC, so the wave sags between its edges. Each edge is therefore timed where
    it passes the far threshold, which it does steeply.
    """
    levels, threshold = _levels(wave), 0.25
    decided = np.flatnonzero(abs(levels) > threshold)
    high = levels[decided] > 0
    after = decided[1:][high[1:] != high[:-1]]
    new, old = levels[after].astype(float), levels[after - 1]
    edges = after - (new - np.copysign(threshold, new)) / (new - old)
    return edges[new > 0], edges[new < 0]
