"""What a recording holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Domain = Literal["beat", "if", "steps", "frequency", "range"]
Ending = Literal["complete", "stopped", "failed", "interrupted", "recovered"]


@dataclass(frozen=True)
class Waveform:
    """All that it takes to turn the raw samples into a phase history.

    The domains:
        beat: Time samples of a deramped linear sweep. Their phase grows with range.
        if: Real time samples of a linear FM pulse at an intermediate frequency.
        steps: Time samples of a homodyne receiver during frequency steps; phase as for `beat`.
        frequency: One sample at each frequency, in the convention of `PhaseHistory`.
        range: Range profiles, with `reference_range_m` at bin `count // 2`.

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


@dataclass(frozen=True)
class Header:
    """What is known before the first pulse."""

    waveform: Waveform
    started_utc: str  # ISO 8601; empty where an imported file does not say
    simulated: bool = False
    notes: str = ""
    configuration: str = ""  # TOML that would repeat the capture
    instruments: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # role: read-backs
    origin: Mapping[str, Any] = field(default_factory=dict)  # of an import: files and checksums


@dataclass(frozen=True, eq=False)
class Pulses:
    """Consecutive pulses. Whatever is None here is None throughout a recording."""

    samples: NDArray[Any]  # [pulse, sample], or [pulse, sample, channel] with I then Q
    time_s: NDArray[np.float64]  # of each trigger
    volts_per_code: tuple[float, ...] = (1.0,)  # for each channel, or one for all
    offset_v: tuple[float, ...] = (0.0,)
    delay_s: NDArray[np.float64] | None = None  # from the trigger to the first sample
    burst: NDArray[np.int32] | None = None  # pulses of different bursts are not coherent
    clipped: NDArray[np.bool_] | None = None
    angle_rad: NDArray[np.float64] | None = None  # pulses at one angle are averaged for imaging
