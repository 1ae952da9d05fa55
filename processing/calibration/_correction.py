"""The radar's system response, and the correction of echoes for it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline

from .._constants import SPEED_OF_LIGHT_M_S
from .._core import PhaseHistory, round_trip_s
from .._numerics import FloatArray, phasor
from ._gating import gated, mean_pulse, referred_to

_MIN_CELLS = 32  # with fewer samples a window's sidelobes exceed their design level


@dataclass(frozen=True, eq=False)
class Response:
    """A radar's system response: its gain, phase, sweep and delay errors across the band.

    A cross-section s at range r has the apparent delay t = 2 r / c + `delay_s`, and gives

        sqrt(s) / r**2 * 10**(gain_db / 20) * exp(1j * phase_rad)
            * exp(-2j * pi * (f * t + sweep_error_hz * (t - 2 * zero_beat_m / c)))

    Attributes:
        frequencies_hz: Absolute and rising, shape (frequencies,).
        gain_db: The system's gain, shape (frequencies,).
        phase_rad: The unwrapped phase error, without the delay, shape (frequencies,).
        sweep_error_hz: The transmitted minus the nominal frequency, shape (frequencies,).
        delay_s: The system's own delay, as of its cables, which adds to every round trip.
        zero_beat_m: The range whose beat frequency is zero: the delay of the mixer's reference.
    """

    frequencies_hz: FloatArray
    gain_db: FloatArray
    phase_rad: FloatArray
    sweep_error_hz: FloatArray
    delay_s: float
    zero_beat_m: float = 0.0

    @property
    def delay_m(self) -> float:
        """The range bias that `delay_s` causes: apparent range minus true range."""
        return self.delay_s * SPEED_OF_LIGHT_M_S / 2

    def at(self, frequencies_hz: FloatArray) -> "Response":
        """Interpolate the response onto other frequencies, with cubic splines.

        Args:
            frequencies_hz: Absolute, shape (frequencies,). Those outside the measured band get
                the value at its nearer edge.

        Returns:
            The response at those frequencies.
        """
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
    """Subtract the mean pulse of an empty scene from every pulse.

    Args:
        history: The echoes of the scene with the target.
        empty: The echoes of the scene without it. If these have another reference range, or
            other frequency samples of the same band, they are resampled, and only the ranges
            within both range windows are subtracted.

    Returns:
        `history` without the stationary background, in the same shape.
    """
    mean = mean_pulse(empty)
    empty_hz, wanted_hz = mean.frequencies_hz, history.frequencies_hz
    shift_m = mean.reference_range_m - history.reference_range_m
    if shift_m or empty_hz.shape != wanted_hz.shape or np.abs(empty_hz - wanted_hz).max() > 1:
        half_m = history.range_window_m / 2
        shared = gated(mean, lambda offset_m: 1.0 * (abs(offset_m + shift_m) < half_m), wanted_hz)
        mean = replace(mean, samples=shared, frequencies_hz=wanted_hz)
        mean = referred_to(mean, history.reference_range_m)
    return replace(history, samples=history.samples - mean.samples)


def correct(history: PhaseHistory, response: Response, near_m: float, far_m: float) -> PhaseHistory:
    """Gate echoes in range, and remove the system response and the spreading loss.

    Args:
        history: The measured echoes. Their range window should reach well beyond the gate, to
            include the system delay and the paired echoes that ripple causes.
        response: The system response, from `estimate_response`.
        near_m: The true range at which the gate starts.
        far_m: The true range at which it ends.

    Returns:
        The same pulses, in which a scatterer's amplitude is the square root of its cross-section,
        in metres, at any range. The reference range is the middle of the gate. There is one
        frequency for each range cell of the gate: at least 32, but no more than in `history`.

    Raises:
        ValueError: `far_m` is not beyond `near_m`.
    """
    if not near_m < far_m:
        raise ValueError(f"a range gate runs from near to far, not from {near_m} m to {far_m} m")
    middle_m, nominal_hz = (near_m + far_m) / 2, history.frequencies_hz
    errors, apparent_m = response.at(nominal_hz), middle_m + response.delay_m
    lag_s = round_trip_s(apparent_m - response.zero_beat_m)
    inverse = phasor(errors.sweep_error_hz * lag_s - errors.phase_rad / (2 * np.pi))
    centred = referred_to(history, apparent_m)
    centred = replace(centred, samples=centred.samples * (inverse / 10 ** (errors.gain_db / 20)))

    gate_cells = math.ceil((far_m - near_m) / history.range_cell_m - 1e-6)
    cells = min(max(gate_cells, _MIN_CELLS), len(nominal_hz))
    decimation = len(nominal_hz) / cells
    indices = (np.arange(cells) + 0.5) * decimation - 0.5
    frequencies_hz = nominal_hz[0] + indices * history.frequency_step_hz
    # The remaining sweep error is a frequency offset of each sample, which resampling removes.
    error_hz = np.interp(frequencies_hz, nominal_hz + errors.sweep_error_hz, errors.sweep_error_hz)
    half_m = 1.0001 * gate_cells * history.range_cell_m / 2

    def spreading_gain(offset_m: FloatArray) -> FloatArray:
        return (middle_m + offset_m) ** 2 * (np.abs(offset_m) <= half_m)

    return replace(
        history,
        samples=gated(centred, spreading_gain, frequencies_hz - error_hz),
        frequencies_hz=frequencies_hz,
        reference_range_m=middle_m,
        step_interval_s=history.step_interval_s * decimation,
        range_wraps=history.range_wraps and decimation == 1,
    )
