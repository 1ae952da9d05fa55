from . import align as align, autofocus as autofocus, flyby as flyby, formers as formers
from ._auto import (
    AlignMethod as AlignMethod,
    AutofocusMethod as AutofocusMethod,
    AutoOptions as AutoOptions,
    Former as Former,
)
from ._auto import (
    best_interval as best_interval,
    compensate as compensate,
    focus as focus,
    image_target as image_target,
)
from ._auto import (
    TRACK_ONLY_NOTE as TRACK_ONLY_NOTE,
    choose_band as choose_band,
    choose_from_survey as choose_from_survey,
    longest_burst as longest_burst,
    select_data as select_data,
)
from ._clean import (
    estimate_missing as estimate_missing,
    remove_interference as remove_interference,
    remove_static_clutter as remove_static_clutter,
    remove_sweep_error as remove_sweep_error,
    subtract_target as subtract_target,
)
from ._constants import SPEED_OF_LIGHT_M_S as SPEED_OF_LIGHT_M_S
from ._core import (
    FocusResult as FocusResult,
    Image as Image,
    Motion as Motion,
    PhaseHistory as PhaseHistory,
    Quality as Quality,
    Selection as Selection,
    Step as Step,
    Target as Target,
    Verdict as Verdict,
)
from ._core import (
    contrast as contrast,
    crop_range as crop_range,
    entropy as entropy,
    mask_samples as mask_samples,
    peak_db as peak_db,
    range_profiles as range_profiles,
    shift_in_range as shift_in_range,
)
from ._detection import find_target as find_target
from ._numerics import Window as Window
from ._numerics import (
    detection_threshold as detection_threshold,
    max_pool as max_pool,
    noise_floor as noise_floor,
    parabolic_peak as parabolic_peak,
    relative_power as relative_power,
)
