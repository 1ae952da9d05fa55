"""From a recording's raw samples to a phase history, a block of pulses at a time."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from processing import PhaseHistory, crop_range, shift_in_range
from processing.frontend import Sampled, Sweep, average_steps, compress_pulses, deramp

from .._base import Listener, RadarDaqError, ignore, progress
from .._config import Waveform
from ._recording import Pulses, Recording

if TYPE_CHECKING:
    from processing.calibration import Imbalance

Convert = Callable[[Pulses, Waveform, Waveform], PhaseHistory]
"""`block_history`, or what takes its place under a calibration."""

BLOCK_SAMPLES = 1_000_000
MAX_HISTORY_SAMPLES = 100_000_000
_THREADS = 2  # one block is read, which h5py does singly, while another is transformed


class TooLong(RadarDaqError):
    """The phase history would have more samples than allowed. Only one block has been read."""


def phase_history(
    recording: Recording,
    *,
    waveform: Waveform | None = None,
    pulses: slice = slice(None),
    convert: Convert | None = None,
    max_samples: int = MAX_HISTORY_SAMPLES,
    listener: Listener = ignore,
) -> PhaseHistory:
    """`waveform` overrides the recording's own. The pulses at each angle of a scan are averaged."""
    recorded = recording.header.waveform
    waveform = waveform or recorded
    first, last, _ = pulses.indices(recording.pulses)
    if last <= first:
        raise RadarDaqError(f"{recording.path} has no pulses in that span.")

    size = max(BLOCK_SAMPLES // math.prod(recording.pulse_shape), 1)

    def read(start: int) -> PhaseHistory:
        stop = min(start + size, last)
        block = recording.read(slice(start, stop))
        block = replace(block, time_s=block.time_s * (recorded.prf_hz / waveform.prf_hz))
        try:
            return (convert or block_history)(block, waveform, recorded)
        except ValueError as error:
            raise RadarDaqError(
                f"{recording.path}, pulses {start} to {stop - 1}: {error}."
            ) from error

    head = read(first)
    if (last - first) * (cells := len(head.frequencies_hz)) > max_samples:
        raise TooLong(
            f"{recording.path}: {last - first} pulses of {cells} range cells exceed the limit of "
            f"{max_samples:,} samples. Give a shorter time span or a narrower range gate."
        )
    samples = np.empty((last - first, cells), np.complex64)
    times_s, done, pool = np.empty(last - first), 0, ThreadPoolExecutor(_THREADS, "front end")
    try:
        for part in chain([head], pool.map(read, range(first + size, last, size))):
            rows = slice(done, done := done + part.pulses)
            samples[rows], times_s[rows] = part.samples, part.times_s
            listener(progress("Reading", done, last - first))
    finally:
        pool.shutdown(cancel_futures=True)
    angles_rad = None if recording.angle_rad is None else recording.angle_rad[first:last]
    history = replace(part, samples=samples, times_s=times_s, angles_rad=angles_rad)
    if angles_rad is not None and recording.burst is not None:
        return _averaged_by_angle(history, angles_rad, waveform.prf_hz)
    return history


def block_history(
    block: Pulses,
    waveform: Waveform,
    recorded: Waveform | None = None,
    *,
    margin_m: float = 0.0,
    imbalance: "Imbalance | None" = None,
) -> PhaseHistory:
    """The phase history of some pulses. Raises ValueError where the waveform does not fit them."""
    volts = _volts(block, waveform)
    if imbalance and np.iscomplexobj(volts):
        volts = imbalance.balanced(volts)
    if waveform.domain in _GATING_FRONT_ENDS:
        return _GATING_FRONT_ENDS[waveform.domain](volts, block, waveform, margin_m)
    history = _FRONT_ENDS[waveform.domain](volts, block, waveform)
    gate = (waveform.near_m, waveform.far_m)
    if gate == (None, None):
        return history
    if waveform.domain == "steps" and (
        recorded is None or gate == (recorded.near_m, recorded.far_m)
    ):
        return history  # whole, so that a target which walks out of the gate wraps and is not lost
    if waveform.domain == "frequency":
        history = _about_window(history, recorded or waveform)
    half_m = history.range_window_m / 2
    return crop_range(
        history,
        history.reference_range_m - half_m if gate[0] is None else gate[0],
        history.reference_range_m + half_m if gate[1] is None else gate[1],
    )


def _about_window(history: PhaseHistory, waveform: Waveform) -> PhaseHistory:
    """In frequency samples ranges repeat, and a recording's range window says which are meant."""
    if waveform.near_m is None or waveform.far_m is None:
        return history
    middle_m = (waveform.near_m + waveform.far_m) / 2
    moved = shift_in_range(history, np.full(history.pulses, history.reference_range_m - middle_m))
    return replace(moved, reference_range_m=middle_m)


def _volts(block: Pulses, waveform: Waveform) -> NDArray[Any]:
    """Real or complex, in single precision."""
    kind = np.complex64 if np.iscomplexobj(block.samples) else np.float32
    volts = np.multiply(block.samples, np.array(block.volts_per_code, np.float32), dtype=kind)
    volts += np.array(block.offset_v, np.float32)
    if volts.ndim == 3:
        volts = volts[..., 0] if volts.shape[2] == 1 else volts[..., 0] + 1j * volts[..., 1]
    return volts.conj() if waveform.conjugate else volts


def _sampled(volts: NDArray[Any], block: Pulses, waveform: Waveform) -> tuple[Sampled, Sweep]:
    rate_hz = _stated(waveform.sample_rate_hz, "sample rate")
    delay_s = np.zeros(len(volts)) if block.delay_s is None else block.delay_s
    sweep_s = waveform.sweep_s or volts.shape[1] / rate_hz
    start_s = waveform.sweep_start_s
    return (
        Sampled(volts, rate_hz, block.time_s + start_s, delay_s - start_s, waveform.averaging),
        Sweep(waveform.carrier_hz, waveform.bandwidth_hz, sweep_s, waveform.falling),
    )


def _from_beat(
    volts: NDArray[Any], block: Pulses, waveform: Waveform, margin_m: float
) -> PhaseHistory:
    return deramp(
        *_sampled(volts, block, waveform),
        near_m=waveform.near_m,
        far_m=waveform.far_m,
        zero_beat_m=waveform.reference_range_m,
        margin_m=margin_m,
    )


def _from_if(
    volts: NDArray[Any], block: Pulses, waveform: Waveform, margin_m: float
) -> PhaseHistory:
    return compress_pulses(
        *_sampled(volts, block, waveform),
        intermediate_hz=_stated(waveform.intermediate_hz, "intermediate frequency"),
        near_m=_stated(waveform.near_m, "range gate"),
        far_m=_stated(waveform.far_m, "range gate"),
        margin_m=margin_m,
    )


def _from_steps(volts: NDArray[Any], block: Pulses, waveform: Waveform) -> PhaseHistory:
    return average_steps(
        *_sampled(volts, block, waveform),
        steps=int(_stated(waveform.steps, "number of steps")),
        near_m=_stated(waveform.near_m, "range gate"),
        far_m=_stated(waveform.far_m, "range gate"),
    )


def _from_frequencies(volts: NDArray[Any], block: Pulses, waveform: Waveform) -> PhaseHistory:
    count = volts.shape[1]
    return PhaseHistory(
        volts[:, ::-1] if waveform.falling else volts,
        waveform.carrier_hz + (np.arange(count) - count // 2) * waveform.bandwidth_hz / count,
        block.time_s,
        waveform.reference_range_m,
        -abs(waveform.step_interval_s) if waveform.falling else waveform.step_interval_s,
        range_wraps=waveform.domain != "range",
    )


def _from_profiles(volts: NDArray[Any], block: Pulses, waveform: Waveform) -> PhaseHistory:
    spectra = fft.fft(fft.ifftshift(volts, axes=1))
    rising = fft.fftshift(spectra, axes=1) if waveform.baseband else spectra
    return _from_frequencies(rising, block, waveform)


_GATING_FRONT_ENDS = {"beat": _from_beat, "if": _from_if}
_FRONT_ENDS: dict[str, Callable[[NDArray[Any], Pulses, Waveform], PhaseHistory]] = {
    "steps": _from_steps,
    "frequency": _from_frequencies,
    "range": _from_profiles,
}


def _stated(value: float | None, what: str) -> float:
    if value is None:
        raise ValueError(f"the recording does not state its {what}")
    return value


def _averaged_by_angle(
    history: PhaseHistory, angles_rad: NDArray[Any], prf_hz: float
) -> PhaseHistory:
    """One pulse for each stop of a scan, at even times: how long it took means nothing."""
    edges = np.r_[0, np.flatnonzero(np.diff(angles_rad)) + 1, len(angles_rad)]
    sums: NDArray[Any] = np.add.reduceat(history.samples, edges[:-1])
    return replace(
        history,
        samples=sums / np.diff(edges)[:, None].astype(np.float32),
        times_s=np.arange(len(edges) - 1) / prf_hz,
        step_interval_s=0.0,
        angles_rad=angles_rad[edges[:-1]],
    )
