"""Estimation of a radar's system response from the echo of a reference target."""

from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from .._constants import SPEED_OF_LIGHT_M_S
from .._core import PhaseHistory, round_trip_s
from .._numerics import ComplexArray, FloatArray, taper
from ._correction import Response
from ._echo import Echo
from ._gating import gated, mean_pulse, referred_to
from ._references import Reference

RIPPLE_CELLS = 40
"""The default gate's half-width: echoes this near the reference count as system ripple."""
_MAX_NOTCH_DB = 20.0
_MIN_LAG_CELLS = 8


def estimate_response(
    history: PhaseHistory,
    echo: Echo,
    reference: Reference,
    *,
    gate_m: float | None = None,
    zero_beat_m: float | None = None,
) -> Response:
    """Estimate the system response by dividing the reference's echo by its theoretical one.

    Args:
        history: The echoes of the reference, with the background subtracted.
        echo: Where the reference appears, from `find_echo`.
        reference: The reference's shape, size and true range.
        gate_m: The half-width of the range gate around the echo, which keeps out noise and
            multipath. By default 40 range cells, and never more than `echo.room_m`.
        zero_beat_m: For a deramp receiver, the range whose beat frequency is zero; otherwise
            None. In such a receiver, sweep nonlinearity causes a phase error that grows with
            range. One target cannot separate that from the receiver's phase, so the quadratic
            term is attributed to the sweep and the rest to the receiver. No sweep error is
            estimated from an echo within 8 range cells of this range.

    Returns:
        The response at the frequencies of `history`.

    Raises:
        ValueError: The echo's spectrum has a notch more than 20 dB deep.
    """
    frequencies_hz = history.frequencies_hz
    ideal = reference.amplitude_m(frequencies_hz) / reference.range_m**2
    centred = referred_to(mean_pulse(history), echo.range_m)
    measured = centred.samples[0] / ideal
    half_gate_m = gate_m or RIPPLE_CELLS * history.range_cell_m

    def smoothed(values: ComplexArray, within_m: float) -> ComplexArray:
        one = replace(centred, samples=values[None])
        within_m = min(within_m, echo.room_m)
        return gated(one, lambda offset_m: _soft_gate(offset_m / within_m), frequencies_hz)[0]

    # Removing the phase trend compresses even a badly smeared echo into a narrow gate.
    coarse = smoothed(measured, half_gate_m + 4 * echo.spread_m)
    trend_rad = _fit(frequencies_hz, np.unwrap(np.angle(coarse)), 3)(frequencies_hz)
    ripple = smoothed(measured * np.exp(-1j * trend_rad), half_gate_m)
    gain_db = 20 * np.log10(np.abs(ripple))
    _check_no_notch(frequencies_hz, gain_db)
    phase_rad = trend_rad + np.unwrap(np.angle(ripple))

    slope = _fit(frequencies_hz, phase_rad, 1).deriv()(history.carrier_hz)
    apparent_m = echo.range_m - slope * SPEED_OF_LIGHT_M_S / (4 * np.pi)
    phase_rad -= slope * frequencies_hz
    error_hz = np.zeros(len(frequencies_hz))
    lag_m = 0.0 if zero_beat_m is None else apparent_m - zero_beat_m
    if abs(lag_m) > _MIN_LAG_CELLS * history.range_cell_m:
        curvature = _fit(frequencies_hz, phase_rad, 2).deriv(2)(history.carrier_hz) / 2
        quadratic_rad = (
            curvature * (frequencies_hz - frequencies_hz[0]) * (frequencies_hz - frequencies_hz[-1])
        )
        error_hz = -quadratic_rad / (2 * np.pi * round_trip_s(lag_m))
        phase_rad -= quadratic_rad
    phase_rad -= 2 * np.pi * round(phase_rad.mean() / (2 * np.pi))
    delay_s = round_trip_s(float(apparent_m) - reference.range_m)
    return Response(frequencies_hz, gain_db, phase_rad, error_hz, delay_s, zero_beat_m or 0.0)


def _soft_gate(position: FloatArray) -> FloatArray:
    """A Tukey window: one for |position| up to 0.8, falling to zero at 1."""
    return np.sin(np.pi / 2 * np.clip(5 * (1 - np.abs(position)), 0, 1)) ** 2


def _fit(frequencies_hz: FloatArray, phase_rad: FloatArray, degree: int) -> Polynomial:
    """Fit a polynomial with Hann weights, so that ripple at the band edges does not bias it."""
    weights = np.sqrt(taper("hann", frequencies_hz))
    return Polynomial.fit(frequencies_hz, phase_rad, degree, w=weights)


def _check_no_notch(frequencies_hz: FloatArray, gain_db: FloatArray) -> None:
    inner = slice(len(gain_db) // 20, len(gain_db) - len(gain_db) // 20)
    depth_db = np.median(gain_db) - gain_db[inner]
    if depth_db.max() > _MAX_NOTCH_DB:
        raise ValueError(
            f"the reference's echo has a hole of {depth_db.max():.0f} dB at "
            f"{frequencies_hz[inner][depth_db.argmax()] / 1e9:.4g} GHz. Check that it stands "
            "alone, well within the range window, and that the radar covers the band"
        )
