"""What goes out, read off the samples that the AWG plays."""

from functools import cached_property

import numpy as np

from .._signals import AMPLIFIER_GATE, Baseband
from ._numbers import Floats, Phasors, phasor

_LIT = 0.01  # of full scale: fainter samples have no phase to speak of
_SMOOTHING = 16  # samples on either side, over which a frequency is measured


class Emission:
    """One period, repeated for ever. Times count from its first sample."""

    def __init__(self, baseband: Baseband, modulated: bool, nonlinearity_hz: float) -> None:
        self.baseband, self.modulated = baseband, modulated
        self.rate_hz = baseband.sample_rate_hz
        self._nonlinearity_hz = nonlinearity_hz
        # The generator gives its set power for 0.5 V peak, and the AWG's amplitude is twice a peak.
        self._scale = baseband.amplitude_v if modulated else 1.0
        self._iq = baseband.iq if modulated else np.ones_like(baseband.iq)

    def turns(self, times_s: Floats) -> Floats:
        """The unwrapped phase."""
        table = self._turns
        position = times_s * self.rate_hz
        whole = np.floor(position)
        periods, index = np.divmod(whole.astype(np.int64), len(table) - 1)
        before = table[index]
        return before + (position - whole) * (table[index + 1] - before) + periods * table[-1]

    def frequency_hz(self, times_s: Floats) -> Floats:
        half_s = _SMOOTHING / self.rate_hz
        return (self.turns(times_s + half_s) - self.turns(times_s - half_s)) / (2 * half_s)

    def envelope(self, times_s: Floats) -> Floats:
        """The amplitude, where one is the generator's set power."""
        index = np.floor(times_s * self.rate_hz).astype(np.int64) % len(self._iq)
        return self._scale * np.abs(self._iq[index])

    def lit(self, times_s: Floats) -> Floats:
        """One while a signal drives the mixer, and zero otherwise."""
        return (self.envelope(times_s) > _LIT * self._scale).astype(np.float32)

    @cached_property
    def slope_hz_s(self) -> float:
        """The rate at which the frequency changes for most of the time."""
        stride = 4 * _SMOOTHING
        lit = np.abs(self._iq[::stride]) > _LIT
        bends = np.diff(self._turns[:-1:stride], 2)[lit[:-2] & lit[2:]]
        return float(np.median(bends)) * (self.rate_hz / stride) ** 2 if len(bends) else 0.0

    def amplified(self, first: int, last: int) -> Phasors:
        """The samples from `first` up to `last`, where the amplifier's gate lets them out."""
        index = np.arange(first, last) % len(self._iq)
        samples = self._iq[index] * (self._scale * self.baseband.markers[AMPLIFIER_GATE][index])
        return samples * phasor(self._bow_turns[index]) if self._nonlinearity_hz else samples

    @cached_property
    def _turns(self) -> Floats:
        """At each sample and at the first of the next period, counted from the very first."""
        table = np.zeros(len(self._iq) + 1)
        np.cumsum(self._steps_turns(), out=table[1:])
        return table + self._bow_turns if self._nonlinearity_hz else table

    @cached_property
    def _bow_turns(self) -> Floats:
        """The phase of a frequency error that is greatest at mid-band and zero at its edges."""
        steps, lit = self._steps_turns(), np.abs(self._iq) > _LIT
        lit &= np.roll(lit, -1)
        low, high = np.quantile(steps[lit], [1e-4, 1 - 1e-4]) if lit.any() else (0, 0)
        across = np.clip((steps - low) / max(high - low, 1e-9), 0, 1)
        error_hz = self._nonlinearity_hz * 4 * across * (1 - across) * lit
        return np.concatenate([[0], np.cumsum(error_hz)]) / self.rate_hz

    def _steps_turns(self) -> Floats:
        """From each sample to the next. Differences of angles add up without gathering error."""
        turns = np.angle(self._iq).astype(np.float64) / (2 * np.pi)
        steps = np.diff(turns, append=turns[0])
        steps -= np.rint(steps)
        return steps
