"""Several files as one run of pulses."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base import RadarDaqError
from .._store import MAX_PULSE_SAMPLES, MAX_PULSES
from ._readers import SourceFile

_SAME_FREQUENCY = 0.05  # the tolerance, in frequency steps
_MEASURED_IN_EACH = {"sweep_s"}  # measured from each WAV file's sync, so it may differ


def join(sources: Sequence[SourceFile]) -> SourceFile:
    """One source whose reads are checked, and whose times rise."""
    first = sources[0]
    ends = np.cumsum([source.pulses for source in sources])
    if ends[-1] > MAX_PULSES:
        raise RadarDaqError(f"{first.path}: {ends[-1]:,} pulses exceed the limit, {MAX_PULSES:,}.")
    rows = [_read_checked(source, 0, 1)[0] for source in sources]
    for source, row in zip(sources, rows, strict=True):
        _check_columns(source)
        if difference := _difference(source, row, first, rows[0]):
            refusal = f"{source.path} cannot be joined to {first.path}: {difference}."
            raise RadarDaqError(" ".join([refusal, *first.assumptions]))
    kind = _storable(np.result_type(*{row.dtype for row in rows}))

    def read(span: slice) -> NDArray[Any]:
        start, stop, _ = span.indices(ends[-1])
        parts = []
        for at in range(np.searchsorted(ends, start, "right"), np.searchsorted(ends, stop) + 1):
            before = int(ends[at]) - sources[at].pulses
            parts.append(_read_checked(sources[at], max(start - before, 0), stop - before))
        return np.concatenate(parts, dtype=kind)

    columns = {name: [source.columns[name] for source in sources] for name in first.columns}
    assumptions = [each for source in sources for each in source.assumptions]
    assumptions += _continue_times(sources, columns)
    return replace(
        first,
        pulses=int(ends[-1]),
        read=read,
        columns={name: np.concatenate(parts) for name, parts in columns.items()},
        assumptions=tuple(dict.fromkeys(assumptions)),
    )


def _read_checked(source: SourceFile, start: int, stop: int) -> NDArray[Any]:
    samples = source.read(slice(start, min(stop, source.pulses)))
    if samples[0].size > MAX_PULSE_SAMPLES:
        raise RadarDaqError(
            f"{source.path}: a pulse exceeds the limit of {MAX_PULSE_SAMPLES:,} samples."
        )
    if samples.dtype.kind in "fc":
        with np.errstate(over="ignore", invalid="ignore"):
            finite = np.isfinite(samples.astype("c8" if samples.dtype.kind == "c" else "f4"))
        if not finite.all():
            pulse, sample = np.unravel_index(finite.argmin(), finite.shape)[:2]
            raise RadarDaqError(
                f"{source.path} holds NaN, infinite or absurdly large samples, the first at pulse "
                f"{start + pulse}, sample {sample}. Set missing samples to zero."
            )
    return samples


def _check_columns(source: SourceFile) -> None:
    for name, values in source.columns.items():
        if not (finite := np.isfinite(values)).all():
            raise RadarDaqError(
                f"{source.path}: {name} is NaN or infinite at pulse {finite.argmin()}."
            )
    time_s = source.columns.get("time_s", np.empty(0))
    if len(falls := np.flatnonzero(np.diff(time_s) <= 0)):
        at = falls[0]
        raise RadarDaqError(
            f"{source.path}: the times must rise, but {time_s[at + 1]:.9g} s follows "
            f"{time_s[at]:.9g} s at pulse {at + 1}."
        )


def _difference(
    source: SourceFile, row: NDArray[Any], first: SourceFile, first_row: NDArray[Any]
) -> str:
    if row.shape != first_row.shape or np.iscomplexobj(row) != np.iscomplexobj(first_row):
        return (
            f"its pulses hold {row.shape} {row.dtype.name} samples, "
            f"not {first_row.shape} {first_row.dtype.name}"
        )
    ours, theirs = source.frequencies_hz, first.frequencies_hz
    if ours is None or theirs is None:
        same = ours is theirs
    else:
        same = abs(ours - theirs).max() <= _SAME_FREQUENCY * np.ptp(theirs) / len(theirs)
    if not same and source is not first:
        return "its frequencies differ"
    if set(source.columns) != set(first.columns) or source.scale != first.scale:
        return "its scale differs, or what it says of each pulse"
    for name in sorted({*source.waveform, *first.waveform} - _MEASURED_IN_EACH):
        if source.waveform.get(name) != first.waveform.get(name):
            return f"its {name} is {source.waveform.get(name)}, not {first.waveform.get(name)}"
    return ""


def _continue_times(
    sources: Sequence[SourceFile], columns: dict[str, list[NDArray[Any]]]
) -> list[str]:
    """Make times rise across files. A file whose clock restarts begins a new burst."""
    times = columns.get("time_s", [])
    bursts = columns.get("burst") or [np.zeros(len(part), np.int32) for part in times]
    restarts = []
    for at in range(1, len(times)):
        restarted = times[at][0] <= sources[at - 1].columns["time_s"][-1]
        shift_s = times[at - 1][-1] - sources[at - 1].columns["time_s"][-1]
        if restarted:
            interval_s = np.median(np.diff(times[at - 1])) if len(times[at - 1]) > 1 else 1.0
            shift_s = times[at - 1][-1] + interval_s - times[at][0]
            restarts.append(sources[at].path.name)
        times[at] = times[at] + shift_s
        bursts[at] = bursts[at] - bursts[at][0] + bursts[at - 1][-1] + bool(restarted)
    if not restarts:
        return []
    columns["burst"] = bursts
    return [f"The times start again in {restarts[0]}, so each such file begins a new burst."]


def _storable(kind: np.dtype[Any]) -> np.dtype[Any]:
    """The type to store: native byte order, and a precision that other programs read."""
    least, most = {"f": (4, 8), "c": (8, 16)}.get(kind.kind, (1, 8))
    return np.dtype(f"{kind.kind}{min(max(kind.itemsize, least), most)}")
