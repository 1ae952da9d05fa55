"""What a radar does to an echo, and how to undo it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline

from .._arrays import SPEED_OF_LIGHT_M_S, FloatArray, phasor
from .._history import PhaseHistory
from ..frontend._sweep import round_trip_s
from ._gating import gated, mean_pulse, referred_to

_FEWEST_CELLS = 32  # on fewer samples a taper has higher sidelobes than it should


@dataclass(frozen=True, eq=False)
class Response:
    """The flaws of a radar, at each of `frequencies_hz`.

    A cross-section s at range r, whose echo seems to take t = 2 r / c + `delay_s`, gives

        sqrt(s) / r**2 * 10**(gain_db / 20) * exp(1j * phase_rad)
            * exp(-2j * pi * (f * t + sweep_error_hz * (t - 2 * zero_beat_m / c)))

    Attributes:
        sweep_error_hz: The frequency that is sent, less the one that is meant.
        zero_beat_m: The range by which the mixer's copy of the sweep is delayed.
    """

    frequencies_hz: FloatArray
    gain_db: FloatArray
    phase_rad: FloatArray
    sweep_error_hz: FloatArray
    delay_s: float
    zero_beat_m: float = 0.0

    @property
    def delay_m(self) -> float:
        """How much farther away everything seems."""
        return self.delay_s * SPEED_OF_LIGHT_M_S / 2

    def at(self, frequencies_hz: FloatArray) -> "Response":
        """On other frequencies. Beyond its own, the values at its ends hold."""
        curves = CubicSpline(
            self.frequencies_hz, [self.gain_db, self.phase_rad, self.sweep_error_hz], axis=1
        )
        gain_db, phase_rad, error_hz = curves(
            np.clip(frequencies_hz, *self.frequencies_hz[[0, -1]])
        )
        return Response(
            frequencies_hz, gain_db, phase_rad, error_hz, self.delay_s, self.zero_beat_m
        )


def subtract_background(history: PhaseHistory, empty: PhaseHistory) -> PhaseHistory:
    """Take the mean of an empty scene from every pulse.

    `empty` may have other frequency samples of the same band. Its echoes count where the two
    range windows overlap.
    """
    mean = mean_pulse(empty)
    own_hz, wanted_hz = mean.frequencies_hz, history.frequencies_hz
    aside_m = mean.reference_range_m - history.reference_range_m
    if aside_m or own_hz.shape != wanted_hz.shape or np.abs(own_hz - wanted_hz).max() > 1:
        half_m = history.range_window_m / 2
        shared = gated(mean, lambda offset_m: 1.0 * (abs(offset_m + aside_m) < half_m), wanted_hz)
        mean = replace(mean, samples=shared, frequencies_hz=wanted_hz)
        mean = referred_to(mean, history.reference_range_m)
    return replace(history, samples=history.samples - mean.samples)


def correct(history: PhaseHistory, response: Response, near_m: float, far_m: float) -> PhaseHistory:
    """The echoes between two true ranges, as a flawless radar would give them.

    A scatterer's amplitude becomes the root of its cross-section, in metres, at whatever range it
    lies. The middle of the gate becomes the reference range. `history` should reach well beyond
    the gate, to hold the delay and the false echoes that ripple makes.
    """
    if not near_m < far_m:
        raise ValueError(f"a range gate runs from near to far, not from {near_m} m to {far_m} m")
    middle_m, meant_hz = (near_m + far_m) / 2, history.frequencies_hz
    flaws, seeming_m = response.at(meant_hz), middle_m + response.delay_m
    lag_s = round_trip_s(seeming_m - response.zero_beat_m)
    inverse = phasor(flaws.sweep_error_hz * lag_s - flaws.phase_rad / (2 * np.pi))
    centred = referred_to(history, seeming_m)
    centred = replace(centred, samples=centred.samples * (inverse / 10 ** (flaws.gain_db / 20)))

    wanted = math.ceil((far_m - near_m) / history.range_cell_m - 1e-6)
    cells = min(max(wanted, _FEWEST_CELLS), len(meant_hz))
    widening = len(meant_hz) / cells
    places = (np.arange(cells) + 0.5) * widening - 0.5
    frequencies_hz = meant_hz[0] + places * history.frequency_step_hz
    # What is left of the sweep's error is that each sample belongs to another frequency.
    error_hz = np.interp(frequencies_hz, meant_hz + flaws.sweep_error_hz, flaws.sweep_error_hz)
    half_m = 1.0001 * wanted * history.range_cell_m / 2

    def range_law(offset_m: FloatArray) -> FloatArray:
        return (middle_m + offset_m) ** 2 * (np.abs(offset_m) <= half_m)

    return replace(
        history,
        samples=gated(centred, range_law, frequencies_hz - error_hz),
        frequencies_hz=frequencies_hz,
        reference_range_m=middle_m,
        step_interval_s=history.step_interval_s * widening,
    )
