"""Front ends: from a radar's raw samples to a `PhaseHistory`.

Each pulse is processed independently, so a long capture can be passed through in blocks.
"""

from ._deramp import deramp
from ._profiles import compare_bands as compare_bands
from ._pulsed import compress_pulses
from ._stepped import average_steps
from ._sweep import Sampled, Sweep

__all__ = ["Sampled", "Sweep", "average_steps", "compress_pulses", "deramp"]
