"""Checking a calibration against its limits, and measuring drift since an earlier one."""

import math
from dataclasses import replace

import numpy as np

from processing import PhaseHistory
from processing.calibration import PointResponse, Reference, point_response

from .._config import SPEED_OF_LIGHT_M_S, CalibrationLimits
from .._store import Calibration, Check, Drift

_CLEAN_SNR_DB = 65  # above this, noise seldom moves a sidelobe of -35 dB by 1 dB


def checks_of(
    before: PointResponse,
    after: PointResponse,
    corrected: PhaseHistory,
    reference: Reference,
    limits: CalibrationLimits,
) -> dict[str, Check]:
    """Each figure of the point response, with limits set about the value for an ideal point."""
    ideal = point_response(replace(corrected, samples=np.ones_like(corrected.samples)))

    def check(name: str, least: float, most: float, origin: float = 0.0) -> Check:
        return Check(getattr(before, name) - origin, getattr(after, name) - origin, least, most)

    range_m = limits.range_error_cells * corrected.range_cell_m
    width_m = limits.width_error_percent / 100 * ideal.width_m
    return {
        "range_error_m": check("range_m", -range_m, range_m, reference.range_m),
        "width_m": check("width_m", ideal.width_m - width_m, ideal.width_m + width_m),
        "peak_sidelobe_db": check(
            "peak_sidelobe_db", -math.inf, ideal.peak_sidelobe_db + limits.peak_sidelobe_excess_db
        ),
        "integrated_sidelobe_db": check(
            "integrated_sidelobe_db",
            -math.inf,
            ideal.integrated_sidelobe_db + limits.integrated_sidelobe_excess_db,
        ),
        "rcs_error_db": replace(
            check("peak_db", -limits.rcs_error_db, limits.rcs_error_db), before=math.nan
        ),
        "snr_db": check("snr_db", limits.snr_db, math.inf),
        "phase_jitter_deg": check("phase_jitter_deg", -math.inf, limits.phase_jitter_deg),
    }


def sidelobe_advice(after: PointResponse) -> str:
    if after.snr_db < _CLEAN_SNR_DB:
        return (
            "Noise alone may have raised the sidelobes. Use a larger reference or more pulses, "
            f"for an SNR of {_CLEAN_SNR_DB} dB."
        )
    return (
        "Look for multipath, for something that moved between the captures, or for an echo that "
        "spans too few of the digitizer's codes (lower digitizer.range_v)."
    )


def drift_since(earlier: Calibration, later: Calibration) -> Drift:
    """The change in response, at the later reference's range, where sweep error adds to phase."""
    new = later.response
    frequencies_hz = new.frequencies_hz
    old = earlier.response.at(frequencies_hz)
    lag_s = 2 * (later.reference.range_m + new.delay_m - new.zero_beat_m) / SPEED_OF_LIGHT_M_S
    cycles = (new.delay_s - old.delay_s) * frequencies_hz
    cycles += (new.sweep_error_hz - old.sweep_error_hz) * lag_s
    phase_deg = np.degrees(new.phase_rad - old.phase_rad) - 360 * cycles
    line = np.polynomial.Polynomial.fit(frequencies_hz, phase_deg, 1)
    gain_db = new.gain_db - old.gain_db
    return Drift(
        earlier_id=earlier.id,
        earlier_utc=earlier.captures["reference"].started_utc or earlier.created_utc,
        delay_s=new.delay_s - old.delay_s,
        gain_db=float(gain_db.mean()),
        phase_deg=math.remainder(phase_deg.mean(), 360),
        ripple_db=float(gain_db.std()),
        ripple_deg=float(np.std(phase_deg - line(frequencies_hz))),
    )


def drift_notes(drift: Drift, bandwidth_hz: float, limits: CalibrationLimits) -> list[str]:
    """A warning, where the earlier calibration would no longer be within the limits."""
    cells = drift.delay_s * bandwidth_hz
    if abs(drift.gain_db) <= limits.rcs_error_db and abs(cells) <= limits.range_error_cells:
        return []
    return [
        f"The radar has drifted by {drift.gain_db:+z.2f} dB and {cells:+z.2f} range cells since "
        "the earlier calibration, which is beyond the limits."
    ]
