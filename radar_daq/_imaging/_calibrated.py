"""What a calibration adds to an image: its identity, and levels in dBsm."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PureWindowsPath

import numpy as np

from processing import Image, PhaseHistory, parabolic_peak

from .._base import RadarDaqError, file_sha256
from .._config import UNCALIBRATED, Recipe, Waveform, named_calibration, parse_toml
from .._store import CalibrationUsed, Convert, Floats, Rcs, Recording

_FLOOR_M2 = 1e-30
_STEEPEST_DB = 24  # with neighbours 12 dB down, the pixels are too coarse for a parabola


@dataclass(frozen=True)
class Correction:
    """A calibration that fits a recording. `convert` is for `phase_history`."""

    used: CalibrationUsed
    convert: Convert
    notes: tuple[str, ...]


def with_calibration(recipe: Recipe, recording: Recording) -> Recipe:
    """The recipe with the whole path of its calibration, or else of the recording's own."""
    own = named_calibration(parse_toml(recording.header.configuration, recording.path))
    if (named := recipe.calibration or own) in (None, UNCALIBRATED):
        return recipe.changed({"calibration": named})
    path = Path(str(named))
    if named == own and not path.is_file():
        # A recording and its calibration may have been moved together, even from another system.
        path = recording.path.parent / PureWindowsPath(path).name
        if not path.is_file():
            raise RadarDaqError(
                f"{recording.path} names the calibration {named}, which is not there. Put it "
                "beside the recording, or pass --calibration FILE or --calibration none."
            )
    return recipe.changed({"calibration": str(path.absolute())})


def calibration_path(recipe: Recipe) -> Path | None:
    return None if recipe.calibration in (None, UNCALIBRATED) else Path(str(recipe.calibration))


def correction_for(recording: Recording, recipe: Recipe, waveform: Waveform) -> Correction | None:
    """Refuses a calibration that does not fit the recording, as `waveform` overrides it."""
    if (path := calibration_path(recipe)) is None:
        return None
    from .._store import calibrated, check_fit, read_calibration

    calibration, header = read_calibration(path), recording.header
    whole = replace(waveform, near_m=header.waveform.near_m, far_m=header.waveform.far_m)
    notes = check_fit(calibration, path, replace(header, waveform=whole), recording.path)
    name = path.name.encode(errors="backslashreplace").decode()
    used = CalibrationUsed(name, calibration.id, file_sha256(path), calibration.created_utc)
    return Correction(used, partial(calibrated, calibration), tuple(notes))


def rcs_of(history: PhaseHistory) -> Rcs | None:
    """Of a calibrated scan, in order of angle. What was blanked or estimated is NaN."""
    if history.angles_rad is None:
        return None
    order = np.argsort(history.angles_rad)
    rcs_dbsm = 10 * np.log10(np.abs(history.samples[order]) ** 2 + _FLOOR_M2)
    rcs_dbsm[history.missing[order]] = np.nan
    return Rcs(rcs_dbsm, np.degrees(history.angles_rad[order]), history.frequencies_hz)


def level_notes(history: PhaseHistory) -> list[str]:
    """A caution where calibrated levels rest on samples that were not measured."""
    if not (share := history.missing.mean()):
        return []
    note = f"Levels in dBsm are less sure: {100 * share:.2g} % of the samples were not measured."
    return [note + " The RCS table leaves those out." * (history.angles_rad is not None)]


def strongest_scatterer(image: Image) -> dict[str, float]:
    """Its cross-section and range. A peak seldom falls on a pixel, so a parabola finds its top."""
    magnitude = np.abs(image.pixels)
    row, column = map(int, np.unravel_index(magnitude.argmax(), magnitude.shape))
    level_db = float(10 * np.log10(float(magnitude[row, column]) ** 2 + _FLOOR_M2))
    across_db, _ = _peak(magnitude[:, column], row)
    along_db, place = _peak(magnitude[row], column)
    range_m = np.interp(place, np.arange(len(image.range_m)), image.range_m)
    return {"peak_rcs_dbsm": across_db + along_db - level_db, "peak_range_m": float(range_m)}


def _peak(line: Floats, at: int) -> tuple[float, float]:
    """The level in dB, and the fractional index, of the peak at `at`."""
    around = line.take([at - 1, at, at + 1], mode="wrap").astype(float)
    levels_db = 10 * np.log10(around**2 + _FLOOR_M2)
    if -np.diff(levels_db, 2)[0] >= _STEEPEST_DB:
        return float(levels_db[1]), at
    place, top_db = parabolic_peak(levels_db, 1)
    return top_db, at - 1 + place
