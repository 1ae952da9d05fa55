"""What `radar_daq` offers to scripts. Every name here stays, with its arguments."""

from ._acquisition import Acquisition, Readiness, acquire, check
from ._batch import Batch, reprocess
from ._calibration import (
    Calibration,
    CalibrationRun,
    SceneRequest,
    calibrate,
    calibrate_recordings,
    read_calibration,
)
from ._campaign import CampaignRun, run_campaign
from ._config import Config, load_config
from ._errors import RadarDaqError
from ._examples import example_path
from ._exporting import export
from ._imaging._compare import compare
from ._imaging._file import read_image
from ._imaging._model import ImageFile
from ._imaging._movie import make_movie
from ._imaging._pipeline import load_history, make_image
from ._imaging._recipe import Recipe
from ._importing import Imported, ImportOptions, import_recording
from ._recording import Recording, Recovery, Verification, describe, open_recording, recover, verify

__all__ = [
    "Acquisition",
    "Batch",
    "Calibration",
    "CalibrationRun",
    "CampaignRun",
    "Config",
    "ImageFile",
    "ImportOptions",
    "Imported",
    "RadarDaqError",
    "Readiness",
    "Recipe",
    "Recording",
    "Recovery",
    "SceneRequest",
    "Verification",
    "acquire",
    "calibrate",
    "calibrate_recordings",
    "check",
    "compare",
    "describe",
    "example_path",
    "export",
    "import_recording",
    "load_config",
    "load_history",
    "make_image",
    "make_movie",
    "open_recording",
    "read_calibration",
    "read_image",
    "recover",
    "reprocess",
    "run_campaign",
    "verify",
]
