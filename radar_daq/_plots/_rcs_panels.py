"""The panels of a calibrated scan's picture: its cross-section against angle and frequency."""

import numpy as np
from matplotlib.axes import Axes

from .._store import Rcs
from ._drawing import level_bar, show
from ._view import View

_SPAN_DB = 40.0


def against_angle(axes: Axes, rcs: Rcs) -> None:
    middle = len(rcs.frequency_hz) // 2
    measured_m2 = np.ma.masked_invalid(10 ** (rcs.rcs_dbsm / 10))
    mean_dbsm = 10 * np.log10(measured_m2.mean(axis=1).filled(np.nan))
    label = f"{rcs.frequency_hz[middle] / 1e9:.4g} GHz"
    axes.plot(rcs.angle_deg, rcs.rcs_dbsm[:, middle], color="#8fb4d9", linewidth=0.6, label=label)
    axes.plot(rcs.angle_deg, mean_dbsm, color="#0b3a6b", linewidth=1.1, label="Mean of the band")
    top_dbsm = np.nanmax([mean_dbsm, rcs.rcs_dbsm[:, middle]]) + 3
    axes.set(xlabel="Angle (deg)", ylabel="dBsm", ylim=(top_dbsm - _SPAN_DB, top_dbsm))
    axes.set_title("RCS against angle")
    axes.margins(x=0)
    axes.legend(loc="lower center", ncols=2, fontsize=8)


def against_frequency(axes: Axes, rcs: Rcs) -> None:
    peak_dbsm, angles_deg = float(np.nanmax(rcs.rcs_dbsm)), rcs.angle_deg
    even_deg = np.linspace(angles_deg[0], angles_deg[-1], len(angles_deg))
    nearest = np.rint(np.interp(even_deg, angles_deg, np.arange(len(angles_deg)))).astype(int)
    view = View(
        decibels=rcs.rcs_dbsm[nearest].T - peak_dbsm,
        range_m=even_deg,
        rows=rcs.frequency_hz / 1e9,
        row_label="Frequency (GHz)",
        peak_db=peak_dbsm,
        dynamic_range_db=_SPAN_DB,
        range_label="Angle (deg)",
    )
    left, bottom, width, height = axes.get_position().bounds
    axes.set_position((left, bottom, 0.88 * width, height))
    bar = axes.inset_axes((1.02, 0, 0.03, 1))
    level_bar(show(axes, view), bar, peak_dbsm)
    axes.set_title("RCS against angle and frequency (dBsm)")
