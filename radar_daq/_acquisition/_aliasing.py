"""Whether the digitizer needs an anti-alias filter before its input."""

import math

from .._config import Plan, format_quantity

_SIDELOBE_DB = -35.0  # of the default Taylor window: a weaker alias hides among the sidelobes


def filter_warnings(plan: Plan) -> tuple[str, ...]:
    """Say what folds into the echo's band, and which filter would keep it out."""
    top_hz = plan.design.min_rate_hz / 2
    fold_hz = plan.digitizer.sample_rate_hz - top_hz  # the lowest frequency that aliases into it
    if (plan.config.digitizer.filter_hz or math.inf) <= fold_hz or not (what := _folded(plan)):
        return ()
    return (
        f"{what} Put a low-pass filter before the digitizer that passes "
        f"{format_quantity(top_hz, 'Hz', 3)} and stops {format_quantity(fold_hz, 'Hz', 3)}, and "
        "give its cut-off as digitizer.filter_hz.",
    )


def _folded(plan: Plan) -> str:
    """Averaging costs under 4 dB of SNR, but does little against the beats of far echoes."""
    if not plan.digitizer.averaging:
        return "The digitizer does not average, so all that its input passes aliases, noise too."
    if plan.waveform.domain != "beat":
        return ""
    far_m, far_hz = plan.config.capture.far_m, plan.design.figures["far_beat_hz"]
    real = len(plan.digitizer.channels) == 1
    ratio = plan.digitizer.sample_rate_hz / far_hz + (-1 if real else 1)
    # An alias is `ratio` times as far. Averaging takes its power down by the square of that, and
    # the radar equation by the fourth power.
    level_db = -60 * math.log10(ratio)
    if level_db < _SIDELOBE_DB:
        return ""
    return (
        f"An echo from {ratio * far_m:.4g} m aliases onto {far_m:g} m, only {-level_db:.0f} dB "
        "below an equal target there."
    )
