"""The front end of a pulsed linear FM radar that samples at an intermediate frequency."""

from functools import lru_cache

import numpy as np
from scipy import fft

from .._constants import SPEED_OF_LIGHT_M_S
from .._core import PhaseHistory, round_trip_s
from .._numerics import ComplexArray, phasor
from ._sweep import Sampled, Sweep, gate_bins, quick_length, sampling_gain


def compress_pulses(
    echo: Sampled,
    sweep: Sweep,
    *,
    intermediate_hz: float,
    near_m: float,
    far_m: float,
    margin_m: float = 0.0,
) -> PhaseHistory:
    """Down-convert real IF samples, apply the matched filter, and keep the range gate.

    Args:
        echo: Real IF samples, shape (pulses, samples).
        sweep: The transmitted chirp.
        intermediate_hz: The IF of the carrier. The spectrum must not be inverted, and the local
            oscillator must have zero phase at the start of each pulse.
        near_m: The start of the range gate.
        far_m: The end of the range gate.
        margin_m: Extra range to keep on each side of the gate. Echoes from there may have been
            sampled only in part.

    Returns:
        The echoes, shape (pulses, frequencies), with the middle of the gate as reference range.

    Raises:
        ValueError: The band does not fit between zero and half the sample rate, or the gate is
            empty or outside the ranges whose echoes were sampled.
    """
    _check(echo, sweep, intermediate_hz, near_m, far_m)
    size = fft.next_fast_len(echo.samples.shape[1], real=True)
    bin_hz = echo.rate_hz / size
    count = quick_length(int(sweep.bandwidth_hz / bin_hz))
    first = round(intermediate_hz / bin_hz) - count // 2
    band_hz = (first + np.arange(count)) * bin_hz
    rf_hz = band_hz - intermediate_hz + sweep.carrier_hz
    middle_m = (near_m + far_m) / 2

    # Dividing by the pulse's spectrum is the matched filter with its Fresnel ripple taken out.
    pulse = _pulse_spectrum(sweep, intermediate_hz, echo.rate_hz, size)[first : first + count]
    spectrum = fft.rfft(echo.samples, size)[:, first : first + count]
    spectrum *= 2 * phasor(rf_hz * round_trip_s(middle_m)) / pulse / sampling_gain(echo, band_hz)
    spectrum *= _delay_correction(echo, band_hz[0], bin_hz, count)

    bins = gate_bins(near_m - margin_m, far_m + margin_m, count * bin_hz, count)
    samples = fft.fft(fft.ifft(spectrum, overwrite_x=True)[:, bins])
    frequencies_hz = rf_hz[0] + np.arange(len(bins)) * (count * bin_hz / len(bins))
    times_s = echo.times_s + sweep.duration_s / 2
    return PhaseHistory(samples, frequencies_hz, times_s, middle_m, range_wraps=False)


@lru_cache(maxsize=1)
def _pulse_spectrum(sweep: Sweep, centre_hz: float, rate_hz: float, size: int) -> ComplexArray:
    time_s = np.arange(round(sweep.duration_s * rate_hz)) / rate_hz
    turns = time_s * (centre_hz + sweep.rate_hz_s * (time_s - sweep.duration_s) / 2)
    return fft.fft(phasor(turns), size)


def _delay_correction(echo: Sampled, first_hz: float, bin_hz: float, count: int) -> ComplexArray:
    """The phase ramp [pulse, frequency] that refers each pulse's spectrum to the pulse's start.

    It is the product of a coarse and a fine ramp, which takes far fewer complex exponentials.
    """
    fine = int(np.sqrt(count)) + 1
    delay_s = echo.delay_s[:, None]
    coarse = phasor(-delay_s * (first_hz + bin_hz * np.arange(0, count, fine)))
    ramp = coarse[:, :, None] * phasor(-delay_s * bin_hz * np.arange(fine))[:, None, :]
    return ramp.reshape(len(ramp), -1)[:, :count]


def _check(
    echo: Sampled, sweep: Sweep, intermediate_hz: float, near_m: float, far_m: float
) -> None:
    if not sweep.bandwidth_hz / 2 < intermediate_hz < (echo.rate_hz - sweep.bandwidth_hz) / 2:
        raise ValueError(
            f"a band of {sweep.bandwidth_hz:.6g} Hz about {intermediate_hz:.6g} Hz does not fit "
            f"between zero and half the sample rate of {echo.rate_hz:.6g} Hz"
        )
    first_s = float(np.median(echo.delay_s))
    last_s = first_s + echo.samples.shape[1] / echo.rate_hz - sweep.duration_s
    slack_s = 0.01 * sweep.duration_s + 4 / echo.rate_hz
    if round_trip_s(near_m) < first_s - slack_s or round_trip_s(far_m) > last_s + slack_s:
        min_m, max_m = (time_s * SPEED_OF_LIGHT_M_S / 2 for time_s in (first_s, last_s))
        raise ValueError(
            f"the range gate, {near_m:.6g} to {far_m:.6g} m, lies outside the {min_m:.6g} to "
            f"{max_m:.6g} m whose echoes were sampled"
        )
