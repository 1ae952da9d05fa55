"""An image's figures as text, shared by its picture, the page and the terminal."""

import math
from collections.abc import Iterable, Mapping

from processing import Step, Verdict

from ..._config import format_quantity
from ._model import ImageFile

VERDICT_WORDS: dict[Verdict, str] = {
    "focused": "focused",
    "doubtful": "doubtful",
    "no-target": "no target",
}
_DEGREES = 180 / math.pi
# The estimates worth a line: label, factor and unit. The image file has them all.
_ESTIMATES = {
    "peak_rcs_dbsm": ("Strongest scatterer", 1, "dBsm"),
    "radial_speed_m_s": ("Range rate", 1, "m/s"),
    "speed_m_s": ("Speed", 1, "m/s"),
    "aspect_change_rad": ("Aspect change", _DEGREES, "deg"),
    "rotation_rate_rad_s": ("Rotation rate", _DEGREES, "deg/s"),
    "relative_chirp_rate_per_s": ("Relative chirp rate", 1, "/s"),
    "cross_range_relative_error": ("Cross-range scale error", 100, "%"),
}
# The estimates that tell of cleaning: label, factor, and the words that follow the figure.
_CLEANING = {
    "clutter_notch_hz": ("Clutter notch", 1, "Hz on either side of zero Doppler"),
    "interference_share": ("Interference", 100, "% of the samples, removed"),
    "estimated_share": ("Estimated", 100, "% of the samples"),
    "sweep_error_rad": ("Sweep error", 1, "rad rms, corrected"),
}


def image_rows(made: ImageFile) -> list[tuple[str, str]]:
    """The targets, span, gate, cleaning, methods and quality, as rows of label and value."""
    span, before, after = made.span, made.before, made.after
    return [
        *target_rows(made),
        _dwell(made),
        ("Range gate", f"{span.near_m:z.2f} to {span.far_m:.2f} m"),
        *[("Static clutter", "removed")] * span.clutter_removed,
        *_estimate_rows(made.estimates, _CLEANING),
        *([("Calibration", made.calibration.name)] if made.calibration else []),
        ("Methods", method_chain(made.steps)),
        ("Entropy", f"{after.entropy:.2f}, from {before.entropy:.2f}"),
        ("Contrast", f"{after.contrast:.1f}, from {before.contrast:.1f}"),
        ("Peak", f"{after.peak_db:z.1f} dB, from {before.peak_db:z.1f} dB"),
    ]


def radar_line(made: ImageFile) -> str:
    """One line on the recording, with the values that the image was made with."""
    source, overrides = made.recording, made.recipe.overrides
    parts = [
        format_quantity(overrides.carrier_hz or source.carrier_hz, "Hz"),
        "bandwidth " + format_quantity(overrides.bandwidth_hz or source.bandwidth_hz, "Hz"),
        "PRF " + format_quantity(overrides.prf_hz or source.prf_hz, "Hz"),
        source.started_utc and source.started_utc[:19].replace("T", " ") + " UTC",
        source.notes,
    ]
    return ", ".join(filter(None, parts))


def method_chain(steps: Iterable[Step]) -> str:
    """The names of the methods that ran, joined by " + "."""
    return " + ".join(step.method for step in steps if step.method != "none")


def motion_rows(made: ImageFile) -> list[tuple[str, str]]:
    """The main motion estimates, as rows of label and value."""
    estimates = {**made.estimates, "radial_speed_m_s": range_rate_m_s(made)}
    if "start_angle_rad" in estimates:
        estimates.pop("rotation_rate_rad_s", None)
    return _estimate_rows(estimates, _ESTIMATES)


def target_rows(made: ImageFile) -> list[tuple[str, str]]:
    """A row for each target, if there are several. Strengths count from the strongest."""
    rows = []
    for number, target in enumerate(made.targets if len(made.targets) > 1 else (), 1):
        level_db = target.strength_db - made.targets[0].strength_db
        figures = f"{target.range_m:z.1f} m, {target.speed_m_s:+z.1f} m/s, {level_db:z.0f} dB"
        rows.append((f"Target {number}", figures + ", shown" * (number == made.recipe.target)))
    return rows


def range_rate_m_s(made: ImageFile) -> float:
    """The one range rate to show: the focused motion's, or else the track's, or else 0."""
    return made.estimates.get("radial_speed_m_s") or made.estimates.get("track_speed_m_s", 0.0)


def other_notes(made: ImageFile) -> list[str]:
    """The notes that are not among the verdict's reasons, which a display gives apart."""
    return [note for note in made.notes if note not in made.verdict_reasons]


def _estimate_rows(
    estimates: Mapping[str, float], labels: Mapping[str, tuple[str, float, str]]
) -> list[tuple[str, str]]:
    return [
        (label, f"{estimates[name] * factor:.3g} {unit}")
        for name, (label, factor, unit) in labels.items()
        if estimates.get(name)
    ]


def _dwell(made: ImageFile) -> tuple[str, str]:
    """The span imaged: in angle if that is known, since a scan's times are nominal."""
    span, estimates = made.span, made.estimates
    if {"start_angle_rad", "stop_angle_rad"} <= estimates.keys():
        first, last = (estimates[f"{end}_angle_rad"] * _DEGREES for end in ("start", "stop"))
        return "Angles", f"{first:z.4g} to {last:z.4g} deg, {span.pulses} of them"
    return "Time span", f"{span.start_s:.4g} to {span.stop_s:.4g} s, {span.pulses} pulses"
