from ._acquisition import Acquisition as Acquisition, Readiness as Readiness, acquire as acquire
from ._acquisition import check as check, fetch as fetch
from ._base import RadarDaqError as RadarDaqError, StopRequest as StopRequest
from ._batch import Batch as Batch, reprocess as reprocess
from ._calibration import CalibrationRun as CalibrationRun, SceneRequest as SceneRequest
from ._calibration import calibrate as calibrate, calibrate_recordings as calibrate_recordings
from ._campaign import CampaignRun as CampaignRun, run_campaign as run_campaign
from ._config import Config as Config, Recipe as Recipe, example_path as example_path
from ._config import load_config as load_config
from ._imaging import compare as compare, load_history as load_history, make_image as make_image
from ._imaging import make_movie as make_movie
from ._interchange import ImportOptions as ImportOptions, Imported as Imported, export as export
from ._interchange import import_recording as import_recording
from ._store import Calibration as Calibration, ImageFile as ImageFile, Recording as Recording
from ._store import Recovery as Recovery, Verification as Verification, describe as describe
from ._store import open_recording as open_recording, read_calibration as read_calibration
from ._store import read_image as read_image, recover as recover, verify as verify
