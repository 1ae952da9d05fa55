"""What a calibration holds."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from processing import PhaseHistory
from processing.calibration import Imbalance, PointResponse, Reference, Response

from ..._base import json_safe
from ..._config import Waveform


@dataclass(frozen=True)
class CaptureInfo:
    """One of the two recordings that a calibration was made from."""

    name: str
    id: str
    sha256: str  # of the whole file
    started_utc: str
    pulses: int
    configuration: str  # TOML


@dataclass(frozen=True)
class Check:
    """One figure of the report. `after` passes from `least` to `most`, or if NaN (unmeasured)."""

    before: float
    after: float
    least: float
    most: float

    @property
    def passed(self) -> bool:
        return not (self.after < self.least or self.after > self.most)


@dataclass(frozen=True)
class Drift:
    """How the radar has changed since an earlier calibration."""

    earlier_id: str
    earlier_utc: str
    delay_s: float
    gain_db: float  # the mean over the band
    phase_deg: float  # at the middle of the band, including the part due to the delay
    ripple_db: float  # these two are rms, after removing the delay, gain and phase above
    ripple_deg: float


@dataclass(frozen=True, eq=False)
class Calibration:
    """A radar's measured errors, how they were measured, and how well correcting them works.

    Attributes:
        id: Unique to this calibration.
        created_utc: When it was made, in ISO 8601.
        software_version: The version of radar-daq that made it.
        simulated: Whether it is of a simulated bench.
        waveform: The waveform that it holds for.
        settings: The read-back settings that affect gain, by configuration key.
        instruments: By role, each instrument's identity and settings.
        reference: The reference target.
        captures: The identities of the "empty" and "reference" recordings.
        response: The radar's delay, and its gain, phase and sweep error against frequency.
        imbalance: The I/Q imbalance. None without I and Q, or if it could not be measured.
        background: The empty scene as one pulse, with the imbalance removed.
        margin_m: How far beyond the range window echoes are kept until they are corrected.
        before: The reference's point response with only the background subtracted.
        after: Its point response after correction. Both are relative to the reference's RCS.
        checks: By name, each figure before and after correction, with its limits.
        drift: The change since an earlier calibration, if one was given.
        notes: Warnings and advice.
    """

    id: str
    created_utc: str
    software_version: str
    simulated: bool
    waveform: Waveform
    settings: Mapping[str, Any]
    instruments: Mapping[str, Mapping[str, Any]]
    reference: Reference
    captures: Mapping[str, CaptureInfo]
    response: Response
    imbalance: Imbalance | None
    background: PhaseHistory
    margin_m: float
    before: PointResponse
    after: PointResponse
    checks: Mapping[str, Check]
    drift: Drift | None
    notes: tuple[str, ...]

    @property
    def passed(self) -> bool:
        """Whether every figure is within its limit."""
        return all(check.passed for check in self.checks.values())

    def summary(self) -> dict[str, Any]:
        """Describe the calibration in values that JSON can hold.

        Returns:
            Its identity, set-up, measured errors and checks, without arrays. NaN and infinity
            become None.
        """
        response = self.response
        return json_safe(
            {
                "id": self.id,
                "created_utc": self.created_utc,
                "simulated": self.simulated,
                "passed": self.passed,
                "waveform": asdict(self.waveform),
                "settings": self.settings,
                "reference": asdict(self.reference),
                "delay_s": response.delay_s,
                "gain_db": float(response.gain_db.mean()),
                "sweep_error_hz": float(max(response.sweep_error_hz, key=abs)),
                "imbalance": self.imbalance and asdict(self.imbalance),
                "before": asdict(self.before),
                "after": asdict(self.after),
                "checks": {
                    name: asdict(check) | {"passed": check.passed}
                    for name, check in self.checks.items()
                },
                "drift": self.drift and asdict(self.drift),
                "notes": self.notes,
            }
        )
