"""Taking one target's echo out of a history that holds several."""

from dataclasses import replace

from .._core import Motion, PhaseHistory, correction
from .._numerics import ComplexArray
from .._rotation import Rotation
from ._clutter import notch_filter, notch_hz
from ._missing import lost_samples
from ._scatterers import ScattererGrid, check_fit


def subtract_target(history: PhaseHistory, motion: Motion) -> PhaseHistory:
    """Subtract the scatterers that a motion brings into focus, which leaves the other targets.

    Args:
        history: The echoes.
        motion: What `compensate` found in them.

    Returns:
        The rest of the echoes and the noise, on the same axes and with their motion still in.

    Raises:
        ValueError: `motion` is of other pulses, there are under 16 pulses, or the known angles span
            90 degrees or more.
    """
    check_fit(history, motion)
    echo, _ = target_echo(history, correction(history, motion))
    return replace(history, samples=history.samples - echo)


def target_echo(
    history: PhaseHistory,
    factors: ComplexArray,
    start: Rotation | None = None,
    *,
    alone: bool = False,
) -> tuple[ComplexArray, Rotation]:
    """What `history` holds of the target whose motion `factors` take out, and its rotation.

    `start` is a guess of that rotation. Where the target is `alone`, its faint parts count too.
    """
    still, measured = replace(history, samples=history.samples * factors), ~lost_samples(history)
    grid = ScattererGrid.of(still, start, alone=alone)
    notched = notch_filter(history, measured, factors) if notch_hz(history) else None
    echo = grid.fitted_echo(still.samples, measured, notched)
    echo -= notched(echo) if notched else 0
    return echo * factors.conj() * measured, grid.rotation
