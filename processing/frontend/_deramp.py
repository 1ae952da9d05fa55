"""The front end of a linear FM radar that mixes the echo with what it sends."""

import numpy as np
from scipy import fft

from .._arrays import SPEED_OF_LIGHT_M_S, phasor
from .._history import PhaseHistory
from ._sweep import Sampled, Sweep, gate_bins, quick_length, round_trip_s


def deramp(
    beat: Sampled,
    sweep: Sweep,
    *,
    near_m: float | None = None,
    far_m: float | None = None,
    zero_beat_m: float = 0.0,
    margin_m: float = 0.0,
) -> PhaseHistory:
    """Gate real or I/Q beat samples in range, and remove their residual video phase.

    The beat's phase grows with range, as in eq. 10 of Muñoz-Ferreras and Pérez-Martínez (2010).
    Samples from before the farthest echo's arrival, or after the ramp's end, are dropped.
    `zero_beat_m` is the range by which the mixer's copy of the ramp is delayed. The gate is by
    default all that the sample rate allows, and its middle becomes the reference range.
    `margin_m` keeps that much more on either side, whatever it holds.
    """
    real = not np.iscomplexobj(beat.samples)
    near_m, far_m = _gate_m(beat.rate_hz, sweep, real, near_m, far_m, zero_beat_m)
    middle_m = (near_m + far_m) / 2
    lag_s = round_trip_s(middle_m - zero_beat_m)
    rate = sweep.rate_hz_s

    # The grid starts at the same instant of every ramp, wherever the samples fell.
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

    def sent_hz(time_s: float) -> float:
        return sweep.carrier_hz + rate * (time_s - sweep.duration_s / 2)

    # Mixing with the beat of the gate's middle puts that range at zero frequency.
    tone = phasor(rate * lag_s * np.arange(count) / beat.rate_hz)
    spectrum = fft.fft(
        beat.samples[:, skipped : skipped + count].conj() * tone, norm="forward", overwrite_x=True
    )
    bins = gate_bins(near_m - margin_m, far_m + margin_m, abs(rate) * span_s, count)
    beat_hz = bins / span_s
    turns = (
        lag_s * (sent_hz(0) + rate * (first_s[:, None] - lag_s / 2))
        - beat_hz * (first_s[:, None] - start_s)
        - beat_hz**2 / (2 * rate)  # the residual video phase
    )
    samples = fft.ifft(spectrum[:, bins] * phasor(turns), norm="forward") * (2 if real else 1)

    step_s = span_s / len(bins)
    order = slice(None, None, -1 if sweep.falling else 1)
    instants_s = (start_s - lag_s + step_s * np.arange(len(bins)))[order]
    return PhaseHistory(
        samples[:, order],
        sent_hz(0) + rate * instants_s,
        beat.times_s + instants_s[len(bins) // 2],
        reference_range_m=middle_m,
        step_interval_s=float(instants_s[1] - instants_s[0]),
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
    least_m = zero_beat_m if real else max(zero_beat_m - span_m / 2, 0.0)
    most_m = least_m + span_m
    if far_m is None:
        # Waiting for an echo from farther than this would cost over a tenth of the ramp.
        far_m = min(most_m, zero_beat_m + sweep.duration_s * SPEED_OF_LIGHT_M_S / 20)
    near_m = least_m if near_m is None else near_m
    if near_m < least_m or far_m > most_m:
        raise ValueError(
            f"the range gate, {near_m:.6g} to {far_m:.6g} m, lies outside the {least_m:.6g} to "
            f"{most_m:.6g} m that the sample rate covers"
        )
    return near_m, far_m
