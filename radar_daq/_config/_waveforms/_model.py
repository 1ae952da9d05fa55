"""The parameters of a waveform, as a recording states them."""

from dataclasses import dataclass
from typing import Literal

Domain = Literal["beat", "if", "steps", "frequency", "range"]


@dataclass(frozen=True)
class Waveform:
    """All that it takes to turn the raw samples into a phase history.

    The domains:
        beat: Time samples of a deramped linear sweep. Their phase grows with range.
        if: Real time samples of a linear FM pulse at an intermediate frequency.
        steps: Time samples of a homodyne receiver during frequency steps; phase as for `beat`.
        frequency: One sample at each frequency, in the convention of `PhaseHistory`.
        range: Range profiles, with `reference_range_m` at bin `count // 2`. Their band starts at
            bin 0 of their DFT, unless they are at `baseband`.

    For the last two, sample k of n stands for `carrier_hz + (k - n // 2) * bandwidth_hz / n`.
    """

    domain: Domain
    carrier_hz: float  # the middle of the band
    bandwidth_hz: float
    prf_hz: float
    sample_rate_hz: float | None = None  # of time samples
    sweep_s: float | None = None  # how long it takes to cover the band
    sweep_start_s: float = 0.0  # after the trigger
    steps: int | None = None
    intermediate_hz: float | None = None
    falling: bool = False  # the frequency falls from sample to sample
    conjugate: bool = False  # the phase has the opposite sign to that of the domain
    reference_range_m: float = 0.0  # for `beat`, the range of zero beat frequency
    step_interval_s: float = 0.0  # for `frequency` and `range`
    near_m: float | None = None  # the range window; without it, all that the samples cover
    far_m: float | None = None
    baseband: bool | None = None  # for `range`: the spectrum is centred on zero. None is unstated
    averaging: bool = False  # each time sample is the mean over its interval
