"""The picture of a calibration's report."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from processing import PhaseHistory, range_profiles
from processing.calibration import mean_pulse

from .._store import Calibration, calibration_line, check_rows, finding_rows
from ._drawing import ALERT, FAINT, heading, new_figure, wrap_text
from ._view import decibels

_SIZE_IN = (12.5, 7.8)
_GOOD, _NOW, _THEN = "#1b7f3b", "#0b5cad", "#e08a1e"
# Left, bottom, width and height, as shares of the page.
_LARGE = (0.055, 0.385, 0.55, 0.485)
_UPPER, _LOWER = (0.675, 0.66, 0.305, 0.21), (0.675, 0.385, 0.305, 0.21)
_TEXT_TOP, _LINE = 0.275, 0.025


def draw_report(
    made: Calibration,
    point: Sequence[PhaseHistory],
    earlier: Calibration | None,
    name: str,
    path: Path,
) -> None:
    """`point` is the reference's phase history before and after the correction."""
    with new_figure(*_SIZE_IN) as figure:
        when = made.created_utc[:19].replace("T", " ")
        heading(figure, name, f"{calibration_line(made)}, {when} UTC", made.simulated)
        verdict, colour = ("PASS", _GOOD) if made.passed else ("FAIL", ALERT)
        figure.text(0.016, _TEXT_TOP, verdict, size=14, weight="bold", color=colour)
        _point_response(figure.add_axes(_LARGE), made, point)
        _response(figure.add_axes(_UPPER), figure.add_axes(_LOWER), made, earlier)
        _draw_table(figure, check_rows(made), (0.016, 0.15, 0.24, 0.33, 0.47))
        _draw_table(figure, finding_rows(made), (0.63, 0.73))
        figure.text(0.016, 0.07, wrap_text(" ".join(made.notes), 180, 3), va="top", color=ALERT)
        figure.savefig(path, format="png", pil_kwargs={"compress_level": 3})


def _point_response(axes: Axes, made: Calibration, point: Sequence[PhaseHistory]) -> None:
    for history, label, colour in zip(point, ("Before", "After"), (_THEN, _NOW), strict=True):
        profiles, ranges_m = range_profiles(mean_pulse(history), oversample=16)
        level_db = decibels(np.abs(profiles[0]) ** 2)
        axes.plot(ranges_m, level_db, color=colour, linewidth=1.1, label=label)
    axes.axvline(made.reference.range_m, color=FAINT, linewidth=0.6, label="True range")
    limit_db = made.checks["peak_sidelobe_db"].most
    axes.axhline(limit_db, color=FAINT, linewidth=0.6, linestyle="--", label="Sidelobe limit")
    axes.set(xlabel="Range (m)", ylabel="dB from the reference's RCS", ylim=(-70, 3))
    axes.set_title("Point response, with a 35 dB Taylor window")
    axes.margins(x=0)
    axes.legend(loc="upper right")


def _response(gain: Axes, phase: Axes, made: Calibration, earlier: Calibration | None) -> None:
    for each, label, colour in ((earlier, "Earlier", _THEN), (made, "Now", _NOW)):
        if each:
            response = each.response
            band_ghz, phase_deg = response.frequencies_hz / 1e9, np.degrees(response.phase_rad)
            gain.plot(band_ghz, response.gain_db, color=colour, label=label)
            phase.plot(band_ghz, phase_deg - phase_deg.mean(), color=colour)
    gain.set(ylabel="Gain (dB)")
    gain.set_title("Frequency response")
    phase.set(xlabel="Frequency (GHz)", ylabel="Phase (deg)")
    if earlier:
        gain.legend(loc="upper right")


def _draw_table(figure: Figure, rows: Sequence[Sequence[str]], lefts: Sequence[float]) -> None:
    colours = {"pass": _GOOD, "FAIL": ALERT}
    for number, row in enumerate(rows):
        for left, cell in zip(lefts, row, strict=True):
            colour = colours.get(cell, FAINT if left == lefts[0] or not row[0] else "black")
            figure.text(left, _TEXT_TOP - number * _LINE, wrap_text(cell, 50, 1), color=colour)
