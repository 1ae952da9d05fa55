"""The simulation's own settings: only what no instrument knows. See docs/simulator.md."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from ._faults import Faults

Shape = Literal[
    "none", "point", "ship", "airliner", "light-aircraft", "jet", "sphere", "trihedral", "plate"
]
REFERENCES = ("sphere", "trihedral", "plate")
LARGEST_REFERENCE_M = 5.0

_Decibels = Annotated[float, Field(ge=-200, le=120)]
_Degrees = Annotated[float, Field(ge=-3600, le=3600)]
_Offset = Annotated[float, Field(ge=-1e4, le=1e4)]


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Point(_Table):
    """A scatterer fixed to a target: x to starboard, y forward, z up."""

    x_m: _Offset = 0.0
    y_m: _Offset = 0.0
    z_m: _Offset = 0.0
    rcs_dbsm: _Decibels = 0.0
    phase_deg: _Degrees = 0.0


class Turn(_Table):
    """An angle in time: a steady or accelerating turn, plus a swing that rises at the epoch."""

    angle_deg: _Degrees = 0.0
    rate_rad_s: float = Field(default=0.0, ge=-100, le=100)
    acceleration_rad_s2: float = Field(default=0.0, ge=-100, le=100)
    swing_deg: float = Field(default=0.0, ge=-180, le=180)
    period_s: float = Field(default=8.0, ge=0.01, le=1e4)


class Target(_Table):
    """A rigid body on a straight, level course."""

    shape: Shape = "none"
    size_m: float | None = Field(default=None, ge=1e-4, le=1000)
    rcs_dbsm: _Decibels | None = None
    scatterers: int | None = Field(default=None, ge=1, le=20_000)
    points: tuple[Point, ...] = Field(default=(), max_length=20_000)

    range_m: float = Field(default=1000.0, ge=0, le=1e7)
    elevation_deg: float = Field(default=0.0, ge=-90, le=90)
    course_deg: _Degrees = 0.0
    speed_m_s: float = Field(default=0.0, ge=-1e4, le=1e4)
    acceleration_m_s2: float = Field(default=0.0, ge=-1000, le=1000)
    yaw: Turn = Turn()
    pitch: Turn = Turn()
    roll: Turn = Turn()

    vibration_m: float = Field(default=0.0, ge=0, le=1)
    vibration_hz: float = Field(default=20.0, gt=0, le=1000)
    jitter_m: float = Field(default=0.0, ge=0, le=100)
    buffeting_m: float = Field(default=0.0, ge=0, le=100)
    buffeting_hz: float = Field(default=0.5, gt=0, le=100)
    scintillation_db: float = Field(default=0.0, ge=0, le=20)
    scintillation_hz: float = Field(default=5.0, gt=0, le=1000)

    @model_validator(mode="after")
    def _keys_suit_the_shape(self) -> Self:
        idle = ["size_m", "scatterers"] if self.shape in ("none", "point") else []
        if self.shape == "none":
            idle += ["rcs_dbsm"]
        if self.shape in REFERENCES:
            idle = ["rcs_dbsm", "scatterers", "points"]
            if self.size_m is None or self.size_m > LARGEST_REFERENCE_M:
                raise ValueError(f"a {self.shape} needs a size_m of up to {LARGEST_REFERENCE_M:g}")
        for key in idle:
            if getattr(self, key) not in (None, ()):
                raise ValueError(
                    f'{key} does not apply to shape = "{self.shape}". Remove it, or change shape'
                )
        return self


class Sea(_Table):
    """Sea clutter about the scene's range."""

    rcs_dbsm: _Decibels = 10.0
    extent_m: float = Field(default=100.0, gt=0, le=1e4)
    spikiness_db: float = Field(default=8.0, ge=0, le=20)
    speed_m_s: float = Field(default=1.0, ge=0, le=20)
    period_s: float = Field(default=5.0, ge=0.1, le=100)


class Scene(Target):
    """What stands before the antenna: one target, any others, and the sea. Empty by default."""

    epoch_s: float = Field(default=0.0, ge=-1000, le=1000)
    others: tuple[Target, ...] = Field(default=(), max_length=32)
    sea: Sea | None = None


class Impairments(_Table):
    """The flaws of the radar and its room. They stay when the scene is swapped."""

    delay_s: float = Field(default=0.0, ge=0, le=1e-3)
    gain_db: float = Field(default=0.0, ge=-60, le=60)
    ripple_db: float = Field(default=0.0, ge=0, le=20)
    ripple_deg: float = Field(default=0.0, ge=0, le=180)
    ripple_period_hz: float = Field(default=170e6, ge=1e6, le=1e12)
    leakage_db: float | None = Field(default=None, ge=-300, le=0)
    leakage_m: float = Field(default=0.3, ge=0, le=1e4)
    room_dbsm: _Decibels | None = None
    room_m: float = Field(default=10.0, ge=0.1, le=1e4)
    iq_gain_db: float = Field(default=0.0, ge=-20, le=20)
    iq_phase_deg: float = Field(default=0.0, ge=-90, le=90)
    nonlinearity_hz: float = Field(default=0.0, ge=-1e8, le=1e8)
    drift_db_per_h: float = Field(default=0.0, ge=-3600, le=3600)
    drift_deg_per_h: float = Field(default=0.0, ge=-1e6, le=1e6)


class Simulation(_Table):
    """The `[simulation]` table of a configuration."""

    seed: int = Field(default=0, ge=0, lt=2**63)
    realtime: bool = False
    wiring: Literal["deramp", "if"] = "deramp"
    channels: tuple[int, ...] = Field(default=(1, 2), min_length=1, max_length=2)
    intermediate_hz: float = Field(default=312.5e6, gt=0, le=1e12)
    amplifier_gain_db: _Decibels = 30.0
    antenna_gain_db: float = Field(default=25.0, ge=-50, le=70)
    receiver_gain_db: _Decibels = 70.0
    noise_figure_db: _Decibels = 5.0
    scene: Scene = Scene()
    impairments: Impairments = Impairments()
    faults: Faults = Faults()
