"""A network analyser's sweep, which is one pulse."""

import io
import re
from pathlib import Path

import numpy as np

from ..._base import RadarDaqError, read_text
from ._options import ImportOptions
from ._source import SourceFile, parsing

MAX_TOUCHSTONE_BYTES = 50_000_000
_MAX_PORTS = 9


def read_touchstone(path: Path, options: ImportOptions) -> SourceFile:
    try:
        # Not `skrf.Network`, which first tries to unpickle whatever file it is given.
        from skrf.io.touchstone import Touchstone
    except ImportError as error:
        raise RadarDaqError(
            f"{path} is a Touchstone file, and those need scikit-rf: pip install scikit-rf"
        ) from error
    text = read_text(path, MAX_TOUCHSTONE_BYTES)
    with parsing(path, "a Touchstone file"):
        ports = re.findall(r"(?:^\.s|\[number of ports]\s*)(\d+)", f"{path.suffix} {text}".lower())
        if any(int(count) > _MAX_PORTS for count in ports):
            raise RadarDaqError(f"{path} claims more than the limit of {_MAX_PORTS} ports.")
        file = io.StringIO(text)
        file.name = path.name.lower()
        frequencies_hz, matrix = Touchstone(file).get_sparameter_arrays()
        if not len(frequencies_hz):
            raise ValueError("it holds no sweep")
    sweeps = {f"S{i + 1}{j + 1}": matrix[:, i, j] for i, j in np.ndindex(matrix.shape[1:])}
    filled = [name for name, sweep in sweeps.items() if sweep.any()] or list(sweeps)
    name = options.variable.upper() if options.variable else filled[0]
    if name not in sweeps or (len(filled) > 1 and not options.variable):
        raise RadarDaqError(f"{path} holds {', '.join(filled)}. Choose one with --variable.")
    samples = sweeps[name][None].copy()
    waveform = {"domain": "frequency"}
    return SourceFile(path, 1, samples.__getitem__, frequencies_hz, waveform=waveform)
