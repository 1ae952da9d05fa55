"""Every decision that is taken from the data, one module for each stage.

    _interference, _clean -> _targets -> _gate, _cpi -> _compensate -> _form -> _check

`_chain` runs them in that order. `_sweep` and `_estimate` clean once the motion is known, and
`_separate` looks for further targets once there is an image.

`_options` holds what the user has stated, and the tables of methods. Each stage gives the reason
for its choice, which the result carries.
"""

from ._band import choose_band
from ._chain import focus, image_target, select_data
from ._check import TRACK_ONLY_NOTE
from ._compensate import compensate
from ._cpi import best_interval, longest_burst
from ._options import AlignMethod, AutofocusMethod, AutoOptions, Former
from ._survey import choose_from_survey
