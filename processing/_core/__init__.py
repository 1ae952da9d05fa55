"""The phase history, its Fourier transforms, and the results that methods return."""

from ._correction import correction
from ._dwell import MAX_PIXELS, Dwell, sweep_times_s
from ._gate import crop_range
from ._history import EVEN_TO, PhaseHistory, mask_samples, round_trip_s, shift_in_range
from ._mask import Mask
from ._profiles import pixel_counts, range_profiles
from ._quality import Quality, contrast, entropy, peak_db
from ._results import FocusResult, Image, Motion, Selection, Step, Target, Verdict, unmoved
from ._transforms import Axis, nufft_options, nufft_points, to_doppler, to_range, workers
from ._weights import frequency_weights, weighted
