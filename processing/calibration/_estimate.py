"""A radar's response, from the echo of a reference target."""

from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from .._arrays import SPEED_OF_LIGHT_M_S, ComplexArray, FloatArray
from .._history import PhaseHistory
from .._windows import taper
from ..frontend._sweep import round_trip_s
from ._correction import Response
from ._echo import Echo
from ._gating import gated, mean_pulse, referred_to
from ._references import Reference

RIPPLE_CELLS = 40
"""False echoes this near the reference are the radar's own, unless the caller knows better."""
_DEEPEST_HOLE_DB = 20.0
_LEAST_LAG_CELLS = 8


def estimate_response(
    history: PhaseHistory,
    echo: Echo,
    reference: Reference,
    *,
    gate_m: float | None = None,
    zero_beat_m: float | None = None,
) -> Response:
    """Compare `history`, which has had its background taken away, with the reference's theory.

    Only what lies within `gate_m` of the echo counts, which keeps noise and multipath out.

    Give `zero_beat_m` for a radar that mixes the echo with what it sends. Its sweep's error then
    grows with range. One range cannot tell that from the rest of the phase, so the parabola in the
    phase is put down to the sweep, and all else to the receiver.
    """
    frequencies_hz = history.frequencies_hz
    ideal = reference.amplitude_m(frequencies_hz) / reference.range_m**2
    centred = referred_to(mean_pulse(history), echo.range_m)
    measured = centred.samples[0] / ideal
    reach_m = gate_m or RIPPLE_CELLS * history.range_cell_m

    def smoothed(values: ComplexArray, within_m: float) -> ComplexArray:
        one = replace(centred, samples=values[None])
        within_m = min(within_m, echo.room_m)
        return gated(one, lambda offset_m: _soft_gate(offset_m / within_m), frequencies_hz)[0]

    # Once its slow phase is out, even a badly smeared echo fits in a narrow gate.
    rough = smoothed(measured, reach_m + 4 * echo.spread_m)
    slow_rad = _fit(frequencies_hz, np.unwrap(np.angle(rough)), 3)(frequencies_hz)
    ripple = smoothed(measured * np.exp(-1j * slow_rad), reach_m)
    gain_db = 20 * np.log10(np.abs(ripple))
    _check_whole(frequencies_hz, gain_db)
    phase_rad = slow_rad + np.unwrap(np.angle(ripple))

    slope = _fit(frequencies_hz, phase_rad, 1).deriv()(history.carrier_hz)
    seeming_m = echo.range_m - slope * SPEED_OF_LIGHT_M_S / (4 * np.pi)
    phase_rad -= slope * frequencies_hz
    error_hz = np.zeros(len(frequencies_hz))
    lag_m = 0.0 if zero_beat_m is None else seeming_m - zero_beat_m
    if abs(lag_m) > _LEAST_LAG_CELLS * history.range_cell_m:
        bend = _fit(frequencies_hz, phase_rad, 2).deriv(2)(history.carrier_hz) / 2
        bow_rad = (
            bend * (frequencies_hz - frequencies_hz[0]) * (frequencies_hz - frequencies_hz[-1])
        )
        error_hz = -bow_rad / (2 * np.pi * round_trip_s(lag_m))
        phase_rad -= bow_rad
    phase_rad -= 2 * np.pi * round(phase_rad.mean() / (2 * np.pi))
    delay_s = round_trip_s(float(seeming_m) - reference.range_m)
    return Response(frequencies_hz, gain_db, phase_rad, error_hz, delay_s, zero_beat_m or 0.0)


def _soft_gate(place: FloatArray) -> FloatArray:
    """One out to 0.8, and zero from 1."""
    return np.sin(np.pi / 2 * np.clip(5 * (1 - np.abs(place)), 0, 1)) ** 2


def _fit(frequencies_hz: FloatArray, phase_rad: FloatArray, degree: int) -> Polynomial:
    """Tapered, so that ripple at the ends of the band does not tilt it."""
    weights = np.sqrt(taper("hann", frequencies_hz))
    return Polynomial.fit(frequencies_hz, phase_rad, degree, w=weights)


def _check_whole(frequencies_hz: FloatArray, gain_db: FloatArray) -> None:
    inner = slice(len(gain_db) // 20, len(gain_db) - len(gain_db) // 20)
    depth_db = np.median(gain_db) - gain_db[inner]
    if depth_db.max() > _DEEPEST_HOLE_DB:
        raise ValueError(
            f"the reference's echo has a hole of {depth_db.max():.0f} dB at "
            f"{frequencies_hz[inner][depth_db.argmax()] / 1e9:.4g} GHz. Check that it stands "
            "alone, well within the range window, and that the radar covers the band"
        )
