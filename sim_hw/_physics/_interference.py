"""Other people's transmitters, as each receiver passes them on.

A signal has the digitizer's gain at its instantaneous frequency. For a sweep that is the
stationary-phase form of the filter: it has the right energy, and lacks only the ringing.
"""

from dataclasses import dataclass

import numpy as np

from .._settings import Transmitter
from .._signals import Dwell
from ._emission import Emission
from ._numbers import Floats, Phasors, phasor, streams
from ._responses import input_response


@dataclass(frozen=True)
class Interferer:
    """A transmitter. `peak_v` is its amplitude at the digitizer, and `key` seeds its phase."""

    transmitter: Transmitter
    peak_v: float
    key: tuple[int, ...]

    def beat(self, emission: Emission, dwell: Dwell) -> Phasors:
        """The deramp mixer's volts [segment, sample]: what is sent times this one's conjugate."""
        after_s = _after_trigger_s(dwell)
        volts, offset_hz = self._about_carrier(dwell, after_s)
        sent_s = dwell.trigger_sample[:, None] / emission.rate_hz + after_s
        passed = input_response(dwell, emission.frequency_hz(sent_s) - offset_hz)
        return passed * emission.active(sent_s) * phasor(emission.turns(sent_s)) * volts.conj()

    def if_signal(self, dwell: Dwell, if_hz: float) -> Floats:
        """The IF receiver's volts [segment, sample], before its gate."""
        after_s = _after_trigger_s(dwell)
        volts, offset_hz = self._about_carrier(dwell, after_s)
        passed = (if_hz + offset_hz > 0) * input_response(dwell, if_hz + offset_hz)
        return passed * (volts * phasor(if_hz * after_s)).real

    def _about_carrier(self, dwell: Dwell, after_s: Floats) -> tuple[Phasors, Floats]:
        """The complex signal and its frequency, both relative to our carrier."""
        source, times_s = self.transmitter, dwell.trigger_s[:, None] + after_s
        middle_hz, on_s = (
            source.frequency_hz - dwell.carrier.frequency_hz,
            source.duty / source.prf_hz,
        )
        part = (times_s - source.start_s) * source.prf_hz % 1 / source.duty  # of one sweep
        turns = middle_hz * times_s + source.bandwidth_hz * on_s * part * (part - 1) / 2
        if not source.stable:
            turns += np.array(
                [[each.random()] for each in streams(self.key, dwell.trigger_s * 1e9)]
            )
        volts = self.peak_v * phasor(turns) * (part <= 1)
        return volts, middle_hz + source.bandwidth_hz * (part - 0.5)


def _after_trigger_s(dwell: Dwell) -> Floats:
    return dwell.delay_s[:, None] + np.arange(dwell.samples) / dwell.sample_rate_hz
