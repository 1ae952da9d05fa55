"""Where the band of a recording's range profiles lies: as stated, or else found, or assumed."""

from dataclasses import replace

import numpy as np

import processing

from .._config import Waveform
from .._store import Recording, phase_history

# The sample: so many runs of so many pulses, and fewer runs where the profiles are long.
_BLOCKS, _BLOCK_PULSES, _MAX_SAMPLES = 16, 32, 2**19
_PLACES = {True: "be centred on zero (baseband)", False: "start at bin 0"}
_FLAGS = {True: "--baseband", False: "--no-baseband"}


def with_band(
    recording: Recording, waveform: Waveform, pulses: slice, *, calibrated: bool
) -> tuple[Waveform, list[str]]:
    """The waveform with `baseband` settled, and a note on how. Other domains pass unchanged.

    A calibration holds for the band as it was then read, so under one the data are not asked.
    """
    if waveform.domain != "range":
        return waveform, []
    stated = waveform.baseband
    found, matters = (None, True) if calibrated else _find(recording, waveform, pulses)
    taken = bool(found if stated is None else stated)
    place, other = _PLACES[taken], _FLAGS[not taken]
    if stated is not None:
        note = f"The range profiles' spectrum was stated to {place}."
        if matters and found not in (None, stated):
            note += f" The data disagree, so points may be split in two: try {other}."
    elif found is not None:
        note = f"The range profiles' spectrum was found to {place}."
    else:
        why = "as in the calibration" if calibrated else "since the data do not tell"
        note = f"The range profiles' spectrum was assumed to {place}, {why}."
        note += "" if calibrated else f" If points are split in two, try {other}."
    return replace(waveform, baseband=taken), [note] if taken or matters else []


def _find(recording: Recording, waveform: Waveform, pulses: slice) -> tuple[bool | None, bool]:
    plain = replace(waveform, baseband=False, falling=False, near_m=None, far_m=None)
    total, most = pulses.stop - pulses.start, max(_MAX_SAMPLES // recording.pulse_shape[0], 1)
    size = min(_BLOCK_PULSES, total, most)
    count = min(_BLOCKS, total // size, most // size)
    starts = np.linspace(pulses.start, pulses.stop - size, count).astype(int)
    return processing.choose_band(
        [phase_history(recording, waveform=plain, pulses=slice(at, at + size)) for at in starts]
    )
