"""What a calibration holds."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from processing import PhaseHistory
from processing.calibration import Imbalance, PointResponse, Reference, Response

from ..._base import json_safe
from ..._config import Waveform


@dataclass(frozen=True)
class Capture:
    """One of the two recordings that a calibration was made from."""

    name: str
    id: str
    sha256: str  # of the whole file
    started_utc: str
    pulses: int
    configuration: str  # TOML


@dataclass(frozen=True)
class Check:
    """One figure of the report. It passes from `least` to `most`; NaN was not measured."""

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
    phase_deg: float  # at the middle of the band, with the delay's share
    ripple_db: float  # these two are rms, of what the three above leave
    ripple_deg: float


@dataclass(frozen=True, eq=False)
class Calibration:
    """A radar's flaws, how they were measured, and how well undoing them works.

    Attributes:
        settings: What sets the gain, by its key in the configuration, as it was read back.
        instruments: By role, each one's identity and settings.
        imbalance: None where the receiver has no I and Q, or they could not be measured.
        background: The empty scene as one pulse, with the imbalance taken out.
        margin_m: How far beyond the range window echoes are kept until they are corrected.
        before: The reference, with only the background taken away.
        after: The reference, corrected. Neither has the reference's own cross-section in it.
    """

    id: str
    created_utc: str
    software_version: str
    simulated: bool
    waveform: Waveform
    settings: Mapping[str, Any]
    instruments: Mapping[str, Mapping[str, Any]]
    reference: Reference
    captures: Mapping[str, Capture]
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
        """Everything but the arrays, as plain values. What is no finite number is None."""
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
