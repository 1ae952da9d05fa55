"""The transmitted signal: its phase, frequency and envelope, derived from the AWG's samples."""

from functools import cached_property

import numpy as np

from .._signals import AMPLIFIER_GATE, Baseband
from ._numbers import BLOCK_VALUES, Floats, Phasors, phasor

_MIN_AMPLITUDE = 0.01  # of full scale; weaker samples count as no signal
_SMOOTHING = 16  # samples on either side, over which a frequency is measured
_SLOPE_STRIDE_S = (
    0.5e-6  # long enough to average out the DAC's rounding, and far shorter than a step
)


class Emission:
    """One period of the transmitted signal, repeated for ever. Time 0 is its first sample."""

    def __init__(self, baseband: Baseband, modulated: bool, nonlinearity_hz: float) -> None:
        self.baseband, self.modulated = baseband, modulated
        self.rate_hz = baseband.sample_rate_hz
        self._nonlinearity_hz = nonlinearity_hz
        # The generator gives its set power at 0.5 V peak, which is 1 V peak to peak.
        self._scale = baseband.amplitude_v if modulated else 1.0
        self._iq = baseband.iq if modulated else np.ones_like(baseband.iq)

    def turns(self, times_s: Floats) -> Floats:
        """The unwrapped baseband phase, in turns."""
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
        """The amplitude, relative to that at the generator's set power."""
        index = np.floor(times_s * self.rate_hz).astype(np.int64) % len(self._iq)
        return self._scale * np.abs(self._iq[index])

    def active(self, times_s: Floats) -> Floats:
        """One while a signal drives the mixer, and zero otherwise."""
        return (self.envelope(times_s) > _MIN_AMPLITUDE * self._scale).astype(np.float32)

    @cached_property
    def slope_hz_s(self) -> float:
        """The chirp rate: the median over the period, so that a short flyback does not count."""
        stride = max(4 * _SMOOTHING, round(_SLOPE_STRIDE_S * self.rate_hz))
        active = np.abs(self._iq[::stride]) > _MIN_AMPLITUDE
        curvature = np.diff(self._turns[:-1:stride], 2)[active[:-2] & active[2:]]
        return float(np.median(curvature)) * (self.rate_hz / stride) ** 2 if len(curvature) else 0.0

    def amplified(self, first: int, last: int) -> Phasors:
        """The samples from `first` up to `last`, set to zero where the amplifier is gated off."""
        index = np.arange(first, last) % len(self._iq)
        samples = self._iq[index] * (self._scale * self.baseband.markers[AMPLIFIER_GATE][index])
        return samples * phasor(self._error_turns[index]) if self._nonlinearity_hz else samples

    @cached_property
    def _turns(self) -> Floats:
        """The unwrapped phase at each sample and at the next period's first, starting from zero."""
        table = np.zeros(len(self._iq) + 1)
        for start in range(0, len(self._iq), BLOCK_VALUES):
            steps = self._steps_turns(start, min(start + BLOCK_VALUES, len(self._iq)))
            table[start + 1 : start + 1 + len(steps)] = table[start] + np.cumsum(steps)
        return table + self._error_turns if self._nonlinearity_hz else table

    @cached_property
    def _error_turns(self) -> Floats:
        """The phase due to a parabolic frequency error: greatest at mid-band, zero at the edges."""
        steps, active = self._steps_turns(0, len(self._iq)), np.abs(self._iq) > _MIN_AMPLITUDE
        active &= np.roll(active, -1)
        low, high = np.quantile(steps[active], [1e-4, 1 - 1e-4]) if active.any() else (0, 0)
        across = np.clip((steps - low) / max(high - low, 1e-9), 0, 1)
        error_hz = self._nonlinearity_hz * 4 * across * (1 - across) * active
        return np.concatenate([[0], np.cumsum(error_hz)]) / self.rate_hz

    def _steps_turns(self, start: int, stop: int) -> Floats:
        """The phase step from each sample to the next. Rounding errors cancel in their sum."""
        radians = np.angle(np.append(self._iq[start:stop], self._iq[stop % len(self._iq)]))
        steps = np.diff(radians.astype(np.float64)) / (2 * np.pi)
        steps -= np.rint(steps)
        return steps
