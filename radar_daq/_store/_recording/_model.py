"""What a recording holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from ..._config import Waveform

Ending = Literal["complete", "stopped", "failed", "interrupted", "recovered"]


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
    """A block of consecutive pulses. A field that is None in one block is None in all of them."""

    samples: NDArray[Any]  # [pulse, sample], or [pulse, sample, channel] with I then Q
    time_s: NDArray[np.float64]  # of each trigger
    volts_per_code: tuple[float, ...] = (1.0,)  # for each channel, or one for all
    offset_v: tuple[float, ...] = (0.0,)
    delay_s: NDArray[np.float64] | None = None  # from the trigger to the first sample
    burst: NDArray[np.int32] | None = None  # pulses of different bursts are not coherent
    clipped: NDArray[np.bool_] | None = None
    angle_rad: NDArray[np.float64] | None = None  # pulses at one angle are averaged for imaging

    def select(self, rows: slice) -> Self:
        """The same block with only some of its pulses."""
        arrays: dict[str, Any] = {k: v for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **{name: values[rows] for name, values in arrays.items()})
