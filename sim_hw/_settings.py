"""The simulation's own settings: only what no instrument knows. See docs/simulator.md."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from ._faults import Faults

Shape = Literal[
    "none", "point", "ship", "airliner", "light-aircraft", "jet", "sphere", "trihedral", "plate"
]
REFERENCES = ("sphere", "trihedral", "plate")
MAX_REFERENCE_M = 5.0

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
    """A rotation angle: a constant, a rate and an acceleration, plus a sinusoidal swing."""

    angle_deg: _Degrees = 0.0
    rate_rad_s: float = Field(default=0.0, ge=-100, le=100)
    acceleration_rad_s2: float = Field(default=0.0, ge=-100, le=100)
    swing_deg: float = Field(default=0.0, ge=-180, le=180)
    period_s: float = Field(default=8.0, ge=0.01, le=1e4)


class Propeller(_Table):
    """Blades that spin about a hub on a target: about y for a propeller, about z for a rotor."""

    x_m: _Offset = 0.0
    y_m: _Offset = 0.0
    z_m: _Offset = 0.0
    axis: Literal["y", "z"] = "y"
    blades: int = Field(default=3, ge=1, le=16)
    radius_m: float = Field(default=1.0, gt=0, le=100)
    rate_hz: float = Field(default=40.0, ge=-1000, le=1000)
    rcs_dbsm: _Decibels = -5.0
    scatterers: int = Field(default=4, ge=1, le=1000)


class Target(_Table):
    """A rigid body on a straight, level course."""

    shape: Shape = "none"
    size_m: float | None = Field(default=None, ge=1e-4, le=1000)
    rcs_dbsm: _Decibels | None = None
    scatterers: int | None = Field(default=None, ge=1, le=20_000)
    points: tuple[Point, ...] = Field(default=(), max_length=20_000)
    propellers: tuple[Propeller, ...] = Field(default=(), max_length=8)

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
        unused = ["size_m", "scatterers"] if self.shape in ("none", "point") else []
        if self.shape == "none":
            unused += ["rcs_dbsm"]
        if self.shape in REFERENCES:
            unused = ["rcs_dbsm", "scatterers", "points"]
            if self.size_m is None or self.size_m > MAX_REFERENCE_M:
                raise ValueError(f"a {self.shape} needs a size_m of up to {MAX_REFERENCE_M:g}")
        for key in unused:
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


class Ground(_Table):
    """Land clutter: fixed patches, and foliage that sways in the wind."""

    rcs_dbsm: _Decibels = 20.0
    range_m: float | None = Field(default=None, ge=0, le=1e7)
    extent_m: float = Field(default=100.0, gt=0, le=1e4)
    foliage_share: float = Field(default=0.1, ge=0, le=1)
    speed_m_s: float = Field(default=0.1, ge=0, le=20)
    period_s: float = Field(default=2.0, ge=0.1, le=100)


class Transmitter(_Table):
    """Someone else's signal: a carrier, or another radar's pulses or sweeps."""

    frequency_hz: float = Field(gt=0, le=1e12)
    received_dbm: float = Field(default=-60.0, ge=-200, le=30)
    bandwidth_hz: float = Field(default=0.0, ge=-1e11, le=1e11)
    prf_hz: float = Field(default=1000.0, ge=1e-3, le=1e7)
    duty: float = Field(default=1.0, gt=0, le=1)
    start_s: float = Field(default=0.0, ge=-1000, le=1000)
    stable: bool = False


class Scene(Target):
    """What is in front of the antenna: one rigid target, any others, clutter and transmitters.

    It is empty by default. A target's axes are x to starboard, y forward and z up. Nested tables
    may be given as dictionaries; docs/simulator.md lists their keys.

    Attributes:
        shape: "none", "point", "ship", "airliner", "light-aircraft", "jet", or one of the
            reference targets "sphere", "trihedral" and "plate".
        size_m: The length of a craft, or the diameter or edge of a reference, which requires it.
        rcs_dbsm: The sum of the shape's cross-sections. None takes the shape's default.
        scatterers: The number of scatterers of a craft. None takes the shape's default.
        points: Point scatterers in addition to the shape's.
        propellers: Up to 8 propellers or rotors that it carries.
        range_m: The range of the target's origin at the epoch.
        elevation_deg: The elevation of its origin at the epoch.
        course_deg: Its straight, level course: 0 is away from the radar, 90 is left to right.
        speed_m_s: Its speed along the course at the epoch.
        acceleration_m_s2: Its acceleration along the course.
        yaw: Its rotation to starboard of the course.
        pitch: Its rotation bow up, applied after yaw.
        roll: Its rotation starboard down, applied after pitch.
        vibration_m: The peak of a sinusoidal vibration along the line of sight.
        vibration_hz: The frequency of that vibration.
        jitter_m: The rms of a range error that is independent from pulse to pulse.
        buffeting_m: The rms of a smooth random displacement along each axis.
        buffeting_hz: The highest frequency of that displacement.
        scintillation_db: The rms fading of each scatterer.
        scintillation_hz: The highest frequency of that fading.
        epoch_s: The time after the first trigger at which ranges, speeds and angles apply.
        others: Up to 32 more targets, each with the keys from `shape` to `scintillation_hz`.
        sea: Sea clutter around `range_m`, or None.
        ground: Land clutter, or None.
        transmitters: Up to 32 other people's signals that reach the receive antenna.

    Raises:
        pydantic.ValidationError: A key is unknown or does not apply to the shape, a value is out
            of range, or a reference has no `size_m` of up to 5 m.
    """

    epoch_s: float = Field(default=0.0, ge=-1000, le=1000)
    others: tuple[Target, ...] = Field(default=(), max_length=32)
    sea: Sea | None = None
    ground: Ground | None = None
    transmitters: tuple[Transmitter, ...] = Field(default=(), max_length=32)


class Impairments(_Table):
    """The errors of the radar, and the clutter of its room. They stay when the scene changes."""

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
    gate_jump_m: float = Field(default=0.0, ge=0, le=1000)
    gate_hold_s: float = Field(default=0.1, ge=1e-6, le=1e4)
    pulse_phase_deg: float = Field(default=0.0, ge=0, le=3600)
    drift_db_per_h: float = Field(default=0.0, ge=-3600, le=3600)
    drift_deg_per_h: float = Field(default=0.0, ge=-1e6, le=1e6)


class Simulation(_Table):
    """The `[simulation]` table of a configuration.

    Attributes:
        seed: Seeds the noise and everything random in the scene.
        realtime: Whether bursts and moves take as long as on a real bench, or end at once.
        transport: How the VISA instruments are served: "socket", "vxi11" or "hislip".
        wiring: The receiver: "deramp" is a mixer that gives I and Q, "if" gives one real signal.
        channels: The digitizer inputs that the receiver is cabled to: I or the IF, then Q.
        intermediate_hz: The frequency to which the IF receiver converts the carrier.
        amplifier_gain_db: The gain from the generator to the transmit antenna.
        antenna_gain_db: The gain of each antenna.
        receiver_gain_db: The gain from the receive antenna to the digitizer.
        noise_figure_db: The receiver's noise figure. -200 in effect turns the noise off.
        filter_hz: The cut-off of a low-pass filter before the digitizer, or None for no filter.
        scene: The targets, the clutter and other transmitters.
        impairments: The radar's errors and the room's clutter; see docs/simulator.md.
        faults: The instrument and link faults to inject.

    Raises:
        pydantic.ValidationError: A key is unknown, or a value is out of range.
    """

    seed: int = Field(default=0, ge=0, lt=2**63)
    realtime: bool = False
    transport: Literal["socket", "vxi11", "hislip"] = "socket"
    wiring: Literal["deramp", "if"] = "deramp"
    channels: tuple[int, ...] = Field(default=(1, 2), min_length=1, max_length=2)
    intermediate_hz: float = Field(default=312.5e6, gt=0, le=1e12)
    amplifier_gain_db: _Decibels = 30.0
    antenna_gain_db: float = Field(default=25.0, ge=-50, le=70)
    receiver_gain_db: _Decibels = 70.0
    noise_figure_db: _Decibels = 5.0
    filter_hz: float | None = Field(default=None, gt=0, le=1e12)
    scene: Scene = Scene()
    impairments: Impairments = Impairments()
    faults: Faults = Faults()
