"""The models of the API's replies. Their docstrings appear in the API's reference."""

from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, JsonValue

from instruments import Identity
from processing import Target, Verdict

from .._config import Setting
from .._store import Ending

Kind: TypeAlias = Literal[
    "acquisition", "image", "preview", "check", "pointing", "calibration", "campaign", "fetch"
]
State: TypeAlias = Literal["queued", "running", "done", "failed", "cancelled"]


class Reply(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        use_attribute_docstrings=True,
        json_schema_serialization_defaults_required=True,
    )


class Problem(Reply):
    detail: str
    """What is wrong, in words."""


class Progress(Reply):
    task: str
    done: float
    total: float


class JobInfo(Reply):
    id: str
    kind: Kind
    state: State = "queued"
    progress: Progress | None = None
    """Of the task under way."""
    overall: Progress | None = None
    """Of a campaign, in captures."""
    prompt: str | None = None
    """What the operator must do. The job waits until it is told to proceed."""
    stopping: bool = False
    """Whether it has been told to stop. It runs on until its pulses are saved."""
    unsaved: int = 0
    """How many captured pulses are only in the digitizer: those that abandoning it leaves."""
    warnings: tuple[str, ...] = ()
    error: str | None = None
    result: dict[str, JsonValue] | None = None
    """By kind. A job that failed or was cancelled names here whatever it saved."""


class Position(Reply):
    azimuth_deg: float
    elevation_deg: float | None


class InstrumentInfo(Reply):
    driver: str
    identity: Identity | None
    """Who answers, or null."""
    problem: str | None


class RfState(Reply):
    rf_on: bool | None
    """As the generator reports it. Null where it does not answer: RF may then be on."""


class OnAir(Reply):
    low_hz: float
    high_hz: float
    power_dbm: float


class Status(RfState):
    on_air: OnAir | None
    """The occupied band and the power, as read back, of a job that has set the transmitter up."""
    simulated: bool
    instruments: dict[str, InstrumentInfo]
    """By role."""
    position: Position | None
    free_disk_bytes: int | None
    """Null where the data folder has gone."""
    job: JobInfo | None
    """The job that holds the bench."""
    unfetched: str | None = None
    """In words, the burst that an earlier capture left in the digitizer. Most jobs overwrite it."""


class Setup(Reply):
    waveform: str
    settings: dict[Setting, int | float | None]
    """Those that a request can change, as configured. Null is automatic."""
    max_power_dbm: float
    permitted_bands_hz: tuple[tuple[float, ...], ...] | None
    """Each band's lower and upper edge. Null where the configuration states none."""
    methods: dict[str, tuple[str, ...]]
    """By stage of imaging."""


class Forecast(Reply):
    figures: dict[str, float]
    """Resolution, time on target, data volume and more, by name with unit."""
    warnings: tuple[str, ...]


class RecordingInfo(Reply):
    id: str
    ending: Ending | Literal["recording", "unreadable"]
    """How the capture ended. "interrupted" is what a kill or a power cut leaves."""
    message: str = ""
    """Why it failed, or cannot be read."""
    size_bytes: int
    started_utc: str = ""
    pulses: int = 0
    notes: str = ""
    simulated: bool = False
    warnings: tuple[str, ...] = ()
    images: tuple[str, ...] = ()
    """Their ids, oldest first."""
    verdicts: tuple[Verdict | None, ...] = ()
    """Of each of `images`. Null where it has none, or cannot be read."""


class RecordingPage(Reply):
    items: list[RecordingInfo]
    total: int
    offset: int
    limit: int


class Raster(Reply):
    """Power for display."""

    levels: str
    """In base64, a byte a pixel, row after row. Each counts `step_db` down from `peak_db`."""
    rows: int
    columns: int
    peak_db: float
    step_db: float
    dynamic_range_db: float
    """How far below the peak there is more to see than noise."""
    range_m: tuple[float, float]
    """Of the first and the last column."""
    row_span: tuple[float, float]
    """The values of the first and the last row."""
    row_label: str
    to_scale: bool
    """Whether rows are in metres too."""


class ImageView(Raster):
    target_found: bool
    figures: dict[str, str]
    """In words, by label."""
    notes: tuple[str, ...]
    """These include the reasons of a doubtful image."""
    verdict: Verdict | None
    """From checks of the image against its data. Null for one made before there were any."""
    verdict_reasons: tuple[str, ...]
    outside_db: float | None
    """The level from the peak of the strongest echo that this view leaves out, or null."""
    targets: tuple[Target, ...]
    """All that were found, the strongest first."""
    target: int
    """Which of them this is, from 1."""
    cleaned: bool
    """Whether anything was removed or estimated. If not, `uncleaned` gives the same view."""


class EchoView(Raster):
    """Range profiles against time."""

    adc_level: float
    """The largest of the latest samples, as a share of full scale."""
    clipped: bool
