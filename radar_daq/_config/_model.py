"""The configuration: what to send, what to record, and where the instruments are."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import tomli_w
from pydantic import Field, field_validator, model_validator

from sim_hw import Simulation

from ._recipe import Recipe
from ._toml import Section, validate, with_changes
from ._waveforms import AnyWaveform

MAX_PULSES = 10_000_000
MAX_ANGLES = 100_000


class CaptureSection(Section):
    pulses: int = Field(ge=1, le=MAX_PULSES, strict=True)
    near_m: float = Field(ge=0, le=1e7)
    far_m: float = Field(gt=0, le=1e7)
    burst_pulses: int | None = Field(default=None, ge=1, strict=True)
    notes: str = Field(default="", max_length=10_000)

    @model_validator(mode="after")
    def _window_is_open(self) -> Self:
        if self.far_m <= self.near_m:
            raise ValueError(f"far_m = {self.far_m:g} must lie beyond near_m = {self.near_m:g}")
        return self


class InstrumentSection(Section):
    driver: str
    address: str = ""
    timeout_s: float = Field(default=5.0, gt=0, le=600)


class AwgSection(InstrumentSection):
    driver: str = "m8190a"
    amplitude_v: float = Field(default=0.7, gt=0, le=10)
    sample_rate_hz: float | None = Field(default=None, ge=1, le=1e12)
    external_reference: bool = False


class GeneratorSection(InstrumentSection):
    driver: str = "e8267d"
    power_dbm: float = Field(default=-20.0, ge=-200, le=100)
    max_power_dbm: float = Field(default=0.0, ge=-200, le=100)
    permitted_bands_hz: tuple[tuple[float, ...], ...] | None = None
    external_reference: bool = False

    @field_validator("permitted_bands_hz", mode="before")
    @classmethod
    def _pairs_of_edges(cls, bands: Any) -> Any:
        for band in bands if isinstance(bands, list | tuple) else ():
            edges = band if isinstance(band, list | tuple) else ()
            numbers = all(isinstance(edge, int | float) for edge in edges)
            if len(edges) != 2 or (numbers and not 0 <= edges[0] < edges[1]):
                raise ValueError(
                    'give each band its lower and upper edge, as in [["9.3 GHz", "9.9 GHz"]]'
                )
        return bands


class DigitizerSection(InstrumentSection):
    driver: str = "infiniium"
    channels: tuple[Annotated[int, Field(ge=1, le=64)], ...] | None = None
    sample_rate_hz: float | None = Field(default=None, ge=1, le=1e12)
    range_v: float = Field(default=1.0, gt=0, le=1000)
    averaging: bool = True
    filter_hz: float | None = Field(default=None, ge=1, le=1e12)


class PositionerSection(InstrumentSection):
    driver: str = "esp300"
    azimuth_deg: float | None = Field(default=None, ge=-3600, le=3600)
    elevation_deg: float | None = Field(default=None, ge=-90, le=180)
    settling_s: float = Field(default=0.2, ge=0, le=600)


class ScanSection(Section):
    start_deg: float = Field(ge=-3600, le=3600)
    stop_deg: float = Field(ge=-3600, le=3600)
    step_deg: float = Field(ge=1e-4, le=360)
    target_size_m: float | None = Field(default=None, gt=0, le=1e5)

    @model_validator(mode="after")
    def _not_too_many(self) -> Self:
        if self._count > MAX_ANGLES:
            raise ValueError(f"step_deg = {self.step_deg:g} makes over {MAX_ANGLES} angles")
        return self

    @property
    def _count(self) -> int:
        return int(abs(self.stop_deg - self.start_deg) / self.step_deg + 1e-6) + 1

    @property
    def angles_deg(self) -> list[float]:
        step_deg = self.step_deg if self.stop_deg >= self.start_deg else -self.step_deg
        return [round(self.start_deg + i * step_deg, 6) for i in range(self._count)]


class CalibrationLimits(Section):
    range_error_cells: float = Field(default=0.1, gt=0)
    width_error_percent: float = Field(default=3.0, gt=0)
    peak_sidelobe_excess_db: float = Field(default=1.0, gt=0)
    integrated_sidelobe_excess_db: float = Field(default=3.0, gt=0)
    rcs_error_db: float = Field(default=0.3, gt=0)
    snr_db: float = 50.0
    phase_jitter_deg: float = Field(default=5.0, gt=0)


class CalibrationSection(Section):
    file: str | None = Field(default=None, min_length=1)
    reference: Literal["sphere", "trihedral", "plate"] | None = None
    size_m: float | None = Field(default=None, ge=1e-4, le=20)
    range_m: float | None = Field(default=None, gt=0, le=1e7)
    pulses: int = Field(default=256, ge=2, le=1024, strict=True)
    gate_m: float | None = Field(default=None, gt=0, le=1e7)
    empty_azimuth_deg: float | None = Field(default=None, ge=-3600, le=3600)
    limits: CalibrationLimits = CalibrationLimits()

    @model_validator(mode="after")
    def _reference_is_whole(self) -> Self:
        missing = [key for key in ("reference", "size_m", "range_m") if getattr(self, key) is None]
        if 0 < len(missing) < 3:
            raise ValueError(f"reference, size_m and range_m go together; add {', '.join(missing)}")
        return self


class Config(Section):
    """A checked configuration. Make one with `load_config`, and vary it with `changed`.

    Each attribute is a table of the TOML file. docs/configuration.md lists their keys.

    Attributes:
        waveform: What to transmit: LFMCW, pulsed or stepped.
        capture: The number of pulses, and the range window.
        awg: The arbitrary waveform generator.
        generator: The RF signal generator, with its power and the limits on power and band.
        digitizer: The digitizer.
        positioner: The turntable or antenna rotator, if there is one.
        scan: The angles of a turntable scan, if the capture is one.
        calibration: The calibration file to apply, and how to make one.
        imaging: The recipe that recordings are imaged with by default.
        simulation: The scene and impairments of a simulated bench.
    """

    waveform: AnyWaveform
    capture: CaptureSection
    awg: AwgSection = AwgSection()
    generator: GeneratorSection = GeneratorSection()
    digitizer: DigitizerSection = DigitizerSection()
    positioner: PositionerSection | None = None
    scan: ScanSection | None = None
    calibration: CalibrationSection = CalibrationSection()
    imaging: Recipe = Recipe()
    simulation: Simulation = Simulation()

    @model_validator(mode="after")
    def _scan_can_turn(self) -> Self:
        if self.scan and not self.positioner:
            raise ValueError("a [scan] needs a [positioner]; add that table")
        return self

    @model_validator(mode="after")
    def _calibration_can_turn_back(self) -> Self:
        aimed = self.positioner and self.positioner.azimuth_deg is not None
        if self.calibration.empty_azimuth_deg is not None and not aimed:
            raise ValueError(
                "calibration.empty_azimuth_deg needs positioner.azimuth_deg, at which the "
                "reference stands; add that key"
            )
        return self

    def changed(self, changes: Mapping[str, Any]) -> "Config":
        """Make a copy with other values.

        Args:
            changes: Values by dotted key, as in `{"capture.pulses": 500}`. A quantity is a number
                in its key's unit, or text such as "20 us". None removes a key.

        Returns:
            The new configuration. Aliasing and power are checked only when it is used.

        Raises:
            RadarDaqError: A key is unknown, or a value is invalid.
        """
        return validate(Config, with_changes(self._written(), changes), "Changed configuration")

    def to_toml(self) -> str:
        """Write the configuration as TOML.

        Returns:
            Text that loads as this configuration. Keys that were never set are left out.
        """
        return tomli_w.dumps(self._written())

    def _written(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def instruments_of(config: Config) -> dict[str, InstrumentSection]:
    """The instruments' tables by role. The generator comes first, since it switches RF."""
    roles = ("generator", "awg", "digitizer", "positioner")
    return {role: section for role in roles if (section := getattr(config, role))}
