"""The simulated instruments, one module for each model.

"Assumed" marks behaviour that no manual or published driver confirms.
"""

from ._e8267d import E8267d
from ._esp300 import Esp300
from ._gs232 import Gs232
from ._infiniium import Infiniium
from ._m8190a import M8190a
from ._tektronix import TektronixMso

__all__ = ["E8267d", "Esp300", "Gs232", "Infiniium", "M8190a", "TektronixMso"]
