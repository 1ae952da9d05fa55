"""Sample data and writers for other programs' file formats."""

import h5py
import numpy as np

from ..recordings import (
    ECHO,
)


def mat_73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in variables.items():
            file[name] = np.rec.fromarrays([values.T.real, values.T.imag], names="real,imag")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


IQ = np.rint(100 * np.stack([ECHO.real, ECHO.imag], -1))
