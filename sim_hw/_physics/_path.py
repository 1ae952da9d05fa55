"""The way from the generator's output, by one body, to the receiver's input."""

from dataclasses import dataclass

import numpy as np

from .._settings import Impairments
from .._signals import Look
from ._bodies import Body
from ._numbers import LIGHT_M_S, Floats, Phasors, phasor

_NODES = np.cos(np.pi * (np.arange(4) + 0.5) / 4)  # Chebyshev's, between -1 and 1
_GOLDEN = (1 + 5**0.5) / 2
_LOWEST_HZ = 1e3


@dataclass(frozen=True)
class Echoes:
    """Over a short time, in which each delay changes evenly. Arrays are [segment, scatterer]."""

    strengths: Phasors
    delays_s: Floats  # in the middle of that time
    rates: Floats  # of the delays, in seconds a second
    error_s: float  # the most that any delay strays from its straight line

    @property
    def middle_s(self) -> Floats:
        """Half way between the least and the greatest delay, shape [segment, 1]."""
        return (self.delays_s.min(axis=1) + self.delays_s.max(axis=1))[:, None] / 2


@dataclass(frozen=True)
class Path:
    body: Body
    flaws: Impairments

    def echoes(self, look: Look, middle_s: Floats, half_s: float) -> Echoes:
        """Those that arrive within `half_s` of `middle_s` [segment] after each trigger."""
        ranges_m = self.body.ranges_m(look, middle_s[:, None] + half_s * _NODES)
        mean_m = ranges_m.mean(axis=1)
        bends_m = ranges_m - mean_m[:, None]
        run_m = _NODES @ bends_m / (_NODES @ _NODES)
        bends_m -= _NODES[:, None] * run_m[:, None]
        return Echoes(
            self.body.strengths(look.trigger_s + middle_s, mean_m),
            2 * mean_m / LIGHT_M_S + self.flaws.delay_s,
            2 * run_m / LIGHT_M_S / half_s,
            2 * float(np.abs(bends_m).max()) / LIGHT_M_S,
        )

    def response(self, frequency_hz: Floats) -> Phasors:
        """The body's colour, and the ripple of the cables and filters."""
        flaws = self.flaws
        colour = self.body.colour(np.maximum(frequency_hz, _LOWEST_HZ)).astype(np.complex64)
        if not (flaws.ripple_db or flaws.ripple_deg):
            return colour
        # Unrelated periods, so that the two ripples make separate pairs of false echoes.
        cycles = frequency_hz / flaws.ripple_period_hz
        gain = 10 ** (flaws.ripple_db / 20 * phasor(cycles).real)
        return colour * gain * phasor(flaws.ripple_deg / 360 * phasor(cycles * _GOLDEN).imag)
