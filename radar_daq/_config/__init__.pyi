from ._emission import Emission as Emission, check_emission as check_emission
from ._examples import example_path as example_path, list_examples as list_examples
from ._load import load_config as load_config
from ._model import CalibrationLimits as CalibrationLimits, CalibrationSection as CalibrationSection
from ._model import Config as Config, instruments_of as instruments_of
from ._plan import Plan as Plan, make_plan as make_plan
from ._recipe import Recipe as Recipe, UNCALIBRATED as UNCALIBRATED, method_names as method_names
from ._recipe import named_calibration as named_calibration, parse_recipe as parse_recipe
from ._recipe import with_paths_from as with_paths_from
from ._settings import Name as Name, Notes as Notes, SETTINGS as SETTINGS, Setting as Setting
from ._settings import Settings as Settings, slug as slug, with_settings as with_settings
from ._toml import LIMIT_BYTES as LIMIT_BYTES, Section as Section, parse_changes as parse_changes
from ._toml import parse_toml as parse_toml, read_toml as read_toml, validate as validate
from ._units import format_quantity as format_quantity, parse_quantity as parse_quantity
from ._waveforms import Domain as Domain, SPEED_OF_LIGHT_M_S as SPEED_OF_LIGHT_M_S
from ._waveforms import Waveform as Waveform
