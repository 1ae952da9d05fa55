"""The propagation path from the generator's output, via one body, to the receiver's input."""

from dataclasses import dataclass

import numpy as np

from .._settings import Impairments
from .._signals import Dwell
from ._bodies import Body
from ._numbers import SPEED_OF_LIGHT_M_S, Floats, Phasors, phasor, streams

_NODES = np.cos(np.pi * (np.arange(4) + 0.5) / 4)  # Chebyshev nodes between -1 and 1
_GOLDEN = (1 + 5**0.5) / 2
_LOWEST_HZ = 1e3
_GATE_STEPS = 2  # the most by which a jumping gate is off, either way


@dataclass(frozen=True)
class Echoes:
    """Echoes over an interval in which each delay is linear. Arrays are [segment, scatterer]."""

    amplitudes: Phasors
    delays_s: Floats  # in the middle of the interval
    rates: Floats  # of change of the delays, in seconds per second
    error_s: float  # the largest residual of the linear fit to any delay

    @property
    def middle_s(self) -> Floats:
        """Half way between the least and the greatest delay, shape [segment, 1]."""
        return (self.delays_s.min(axis=1) + self.delays_s.max(axis=1))[:, None] / 2


@dataclass(frozen=True)
class Path:
    body: Body
    impairments: Impairments
    seed: int

    def echoes(self, dwell: Dwell, middle_s: Floats, half_s: float) -> Echoes:
        """Fit the echoes that arrive within `half_s` of `middle_s` [segment] after each trigger."""
        ranges_m = self.body.ranges_m(dwell, middle_s[:, None] + half_s * _NODES)
        mean_m = ranges_m.mean(axis=1)
        residuals_m = ranges_m - mean_m[:, None]
        run_m = _NODES @ residuals_m / (_NODES @ _NODES)
        residuals_m -= _NODES[:, None] * run_m[:, None]
        apparent_m = mean_m + self._gate_error_m(dwell.trigger_s)[:, None]
        return Echoes(
            self.body.amplitudes(dwell.trigger_s + middle_s, mean_m),
            2 * apparent_m / SPEED_OF_LIGHT_M_S + self.impairments.delay_s,
            2 * run_m / SPEED_OF_LIGHT_M_S / half_s,
            2 * float(np.abs(residuals_m).max()) / SPEED_OF_LIGHT_M_S,
        )

    def _gate_error_m(self, triggers_s: Floats) -> Floats:
        """Whole steps of range, drawn anew at a random instant in each stretch of `gate_hold_s`."""
        errors, key = self.impairments, [self.seed, *b"gate"]
        if not errors.gate_jump_m:
            return np.zeros(len(triggers_s))
        stretch, part = np.divmod(triggers_s / errors.gate_hold_s, 1)
        instants = np.array([random.random() for random in streams([*key, 1], stretch)])
        latest = streams([*key, 2], stretch - (part < instants))
        steps = [random.integers(-_GATE_STEPS, _GATE_STEPS + 1) for random in latest]
        return errors.gate_jump_m * np.array(steps)

    def response(self, frequency_hz: Floats) -> Phasors:
        """The body's frequency response times the ripple of the cables and filters."""
        errors, frequency_response = self.impairments, self.body.frequency_response
        response = frequency_response(np.maximum(frequency_hz, _LOWEST_HZ)).astype(np.complex64)
        if not (errors.ripple_db or errors.ripple_deg):
            return response
        # Incommensurate periods, so that gain and phase ripple make separate paired echoes.
        cycles = frequency_hz / errors.ripple_period_hz
        gain = 10 ** (errors.ripple_db / 20 * phasor(cycles).real)
        return response * gain * phasor(errors.ripple_deg / 360 * phasor(cycles * _GOLDEN).imag)
