"""A calibration as text, shared by its picture, its file and the terminal."""

import math

import numpy as np

from ..._config import format_quantity
from ._match import kind_of
from ._model import Calibration, Check

# By check: its label, and how to write a value.
_CHECKS = {
    "range_error_m": ("Range error", "{:z.4f} m"),
    "width_m": ("Half-power width", "{:.4f} m"),
    "peak_sidelobe_db": ("Peak sidelobe", "{:.1f} dB"),
    "integrated_sidelobe_db": ("Integrated sidelobes", "{:.1f} dB"),
    "rcs_error_db": ("RCS error", "{:z.2f} dB"),
    "snr_db": ("SNR", "{:.1f} dB"),
    "phase_jitter_deg": ("Phase jitter", "{:.2f} deg"),
}


def calibration_line(calibration: Calibration) -> str:
    """One line that names the waveform and the reference target."""
    waveform, reference = calibration.waveform, calibration.reference
    rcs_dbsm = 10 * math.log10(reference.rcs_m2(waveform.carrier_hz))
    return (
        f"{kind_of(waveform)} at {format_quantity(waveform.carrier_hz, 'Hz')}, bandwidth "
        f"{format_quantity(waveform.bandwidth_hz, 'Hz')}, on a {reference.size_m:g} m "
        f"{reference.shape} ({rcs_dbsm:z.1f} dBsm) at {reference.range_m:g} m"
    )


def check_rows(calibration: Calibration) -> list[tuple[str, ...]]:
    """The checks as rows of label, before, after, limit and verdict, under a heading row."""
    rows: list[tuple[str, ...]] = [("", "Before", "After", "Limit", "")]
    for name, (label, form) in _CHECKS.items():
        check = calibration.checks[name]
        values = ("-" if math.isnan(v) else form.format(v) for v in (check.before, check.after))
        verdict = "" if math.isnan(check.after) else "pass" if check.passed else "FAIL"
        rows.append((label, *values, _limit(check, form), verdict))
    return rows


def failed_checks(calibration: Calibration) -> str:
    return ", ".join(
        f"{label} = {after} (limit: {limit})"
        for label, _, after, limit, verdict in check_rows(calibration)
        if verdict == "FAIL"
    )


def finding_rows(calibration: Calibration) -> list[tuple[str, str]]:
    """The radar's measured errors and their drift, as rows of label and value."""
    response = calibration.response
    gain_db = response.gain_db
    rows = [
        ("Delay", f"{response.delay_s * 1e9:z.3f} ns, or {response.delay_m:z.3f} m"),
        ("Gain", f"{gain_db.mean():z.2f} dB, varying by {np.ptp(gain_db):.2f} dB"),
        ("Phase ripple", f"{np.degrees(np.ptp(response.phase_rad)):.1f} deg peak to peak"),
    ]
    if error_hz := max(response.sweep_error_hz, key=abs):
        rows.append(("Sweep error", f"{format_quantity(error_hz, 'Hz', 3)} at mid-band"))
    if imbalance := calibration.imbalance:
        phase_deg = math.degrees(imbalance.phase_rad)
        rows.append(("I/Q imbalance", f"{imbalance.gain_db:z.2f} dB, {phase_deg:z.2f} deg"))
    if drift := calibration.drift:
        moved = f"{drift.gain_db:+z.2f} dB, {drift.phase_deg:+z.1f} deg"
        rows += [
            ("Compared with", f"{drift.earlier_utc[:19].replace('T', ' ')} UTC"),
            ("Drift", f"{moved}, {drift.delay_s * 1e9:+z.3f} ns"),
            ("Drift of ripple", f"{drift.ripple_db:.2f} dB, {drift.ripple_deg:.1f} deg rms"),
        ]
    return rows


def _limit(check: Check, form: str) -> str:
    least, most = form.format(check.least), form.format(check.most)
    if math.isinf(check.least):
        return f"{most} at most"
    return f"{least} at least" if math.isinf(check.most) else f"{least.split()[0]} to {most}"
