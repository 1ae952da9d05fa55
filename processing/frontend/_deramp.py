"""The front end of a deramp (stretch, FMCW) radar, which mixes the echo with its own ramp."""

import numpy as np
from scipy import fft

from .._constants import SPEED_OF_LIGHT_M_S
from .._core import PhaseHistory, round_trip_s
from .._numerics import phasor
from ._sweep import Sampled, Sweep, gate_bins, quick_length, sampling_gain


def deramp(
    beat: Sampled,
    sweep: Sweep,
    *,
    near_m: float | None = None,
    far_m: float | None = None,
    zero_beat_m: float = 0.0,
    margin_m: float = 0.0,
) -> PhaseHistory:
    """Gate beat samples in range, and remove their residual video phase.

    Samples taken before the farthest echo arrives, or after the ramp ends, are dropped.

    Args:
        beat: Real or I/Q beat samples, shape (pulses, samples). Their phase grows with range, as
            in eq. 10 of Muñoz-Ferreras and Pérez-Martínez (2010).
        sweep: The transmitted ramp.
        near_m: The start of the range gate. By default the least that the sample rate covers.
        far_m: The end of the gate. By default the most that the sample rate covers, but no more
            than the range whose beat starts a tenth of the way into the ramp.
        zero_beat_m: The range whose beat frequency is zero: the delay of the mixer's reference.
        margin_m: Extra range to keep on each side of the gate, not checked against the limits.

    Returns:
        The echoes, shape (pulses, frequencies), with the middle of the gate as reference range.

    Raises:
        ValueError: The gate is empty or outside the ranges that the sample rate covers, or fewer
            than 8 samples of the ramp remain.
    """
    real = not np.iscomplexobj(beat.samples)
    near_m, far_m = _gate_m(beat.rate_hz, sweep, real, near_m, far_m, zero_beat_m)
    middle_m = (near_m + far_m) / 2
    lag_s = round_trip_s(middle_m - zero_beat_m)
    rate = sweep.rate_hz_s

    # The output starts at the same instant of every ramp, whatever each pulse's sample delay.
    settled_s = max(round_trip_s(far_m - zero_beat_m), 0.0)
    skipped = max(round((settled_s - np.median(beat.delay_s)) * beat.rate_hz), 0)
    first_s = beat.delay_s + skipped / beat.rate_hz
    start_s = settled_s if np.median(first_s) - settled_s < 2 / beat.rate_hz else np.median(first_s)
    count = min(beat.samples.shape[1] - skipped, int((sweep.duration_s - start_s) * beat.rate_hz))
    if count < 8:
        raise ValueError(
            f"fewer than 8 samples lie within the {sweep.duration_s:.4g} s ramp once the echo "
            f"from {far_m:.6g} m has arrived; check the sample rate and the range gate"
        )
    count = quick_length(count)
    span_s = count / beat.rate_hz

    def transmit_hz(time_s: float) -> float:
        return sweep.carrier_hz + rate * (time_s - sweep.duration_s / 2)

    # Mixing with the beat of the gate's middle puts that range at zero frequency.
    tone = phasor(rate * lag_s * np.arange(count) / beat.rate_hz)
    spectrum = fft.fft(
        beat.samples[:, skipped : skipped + count].conj() * tone, norm="forward", overwrite_x=True
    )
    # Widening the gate to a fast length must not add negative ranges, or a real beat's mirror.
    above_zero = round(2 * round_trip_s(middle_m - zero_beat_m * real) * abs(rate) * span_s)
    available = count if margin_m or near_m < 0 else min(count, max(above_zero, 2))
    bins = gate_bins(near_m - margin_m, far_m + margin_m, abs(rate) * span_s, available)
    beat_hz = bins / span_s
    turns = (
        lag_s * (transmit_hz(0) + rate * (first_s[:, None] - lag_s / 2))
        - beat_hz * (first_s[:, None] - start_s)
        - beat_hz**2 / (2 * rate)  # the residual video phase
    )
    gated = spectrum[:, bins] / sampling_gain(beat, rate * lag_s - beat_hz)
    samples = fft.ifft(gated * phasor(turns), norm="forward") * (2 if real else 1)

    step_s = span_s / len(bins)
    order = slice(None, None, -1 if sweep.falling else 1)
    instants_s = (start_s - lag_s + step_s * np.arange(len(bins)))[order]
    return PhaseHistory(
        samples[:, order],
        transmit_hz(0) + rate * instants_s,
        beat.times_s + instants_s[len(bins) // 2],
        reference_range_m=middle_m,
        step_interval_s=float(instants_s[1] - instants_s[0]),
        range_wraps=False,
    )


def _gate_m(
    rate_hz: float,
    sweep: Sweep,
    real: bool,
    near_m: float | None,
    far_m: float | None,
    zero_beat_m: float,
) -> tuple[float, float]:
    span_m = rate_hz / abs(sweep.rate_hz_s) * SPEED_OF_LIGHT_M_S / (4 if real else 2)
    min_m = zero_beat_m if real else max(zero_beat_m - span_m / 2, 0.0)
    max_m = min_m + span_m
    if far_m is None:
        # Waiting for an echo from farther than this would cost over a tenth of the ramp.
        far_m = min(max_m, zero_beat_m + sweep.duration_s * SPEED_OF_LIGHT_M_S / 20)
    near_m = min_m if near_m is None else near_m
    if near_m < min_m or far_m > max_m:
        raise ValueError(
            f"the range gate, {near_m:.6g} to {far_m:.6g} m, lies outside the {min_m:.6g} to "
            f"{max_m:.6g} m that the sample rate covers"
        )
    return near_m, far_m
