"""The signals that pass between the simulated instruments and the physics."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

# Indices into the AWG's markers: channel 1 sample and sync, then channel 2 sample and sync.
TRIGGER, AMPLIFIER_GATE, RECEIVER_GATE = 0, 1, 3


@dataclass(frozen=True, eq=False)
class Baseband:
    """One period of the AWG's output. It is compared by identity: a change makes a new object."""

    iq: NDArray[np.complex64]  # 1 is the full scale of the DAC
    markers: NDArray[np.bool_]  # [4, sample]
    sample_rate_hz: float
    amplitude_v: float  # peak to peak, at full scale
    dac_formats: tuple[str, ...] = ()  # of I and Q; none is an ideal DAC, without droop or images


@dataclass(frozen=True)
class Carrier:
    """The generator's output."""

    frequency_hz: float
    power_dbm: float  # for I and Q of 0.5 V peak
    rf_on: bool
    modulated: bool  # by the wideband I/Q inputs; a bare carrier otherwise
    locked: bool = True  # to the reference that the receiver's oscillator also uses


@dataclass(frozen=True, eq=False)
class Dwell:
    """Consecutive segments taken in one state of the bench, and all that determines their echo."""

    baseband: Baseband
    carrier: Carrier
    angle_deg: float  # of the turntable
    bench_time_s: float  # since the bench was started, for drift
    trigger_s: NDArray[np.float64]  # of each segment, after the first trigger of this playback
    trigger_sample: NDArray[np.int64]  # where in the period each trigger edge lies
    delay_s: NDArray[np.float64]  # from each trigger to the first sample
    sample_rate_hz: float
    samples: int
    band_hz: float  # of the digitizer's input; all below it is sampled, and may alias
    averaging: bool  # each sample is the mean over its interval
    channels: tuple[int, ...]  # 1 is I or the real signal, 2 is Q
    noise_key: tuple[int, ...]  # seeds the noise, so that a second download gives the same samples
