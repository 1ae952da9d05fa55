"""Taking one target's echo out of a history that holds several."""

from dataclasses import replace

from .._core import Motion, PhaseHistory, correction
from .._numerics import ComplexArray
from .._rotation import Rotation
from ._missing import fit_through_notch, in_notch, lost_samples, notch_hz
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
    history: PhaseHistory, factors: ComplexArray, start: Rotation | None = None
) -> tuple[ComplexArray, Rotation]:
    """What `history` holds of the target whose motion `factors` take out, and its rotation.

    `start` is a guess of that rotation.
    """
    still, measured = replace(history, samples=history.samples * factors), ~lost_samples(history)
    grid = ScattererGrid.of(still, start)
    echo = fit_through_notch(grid, still, measured, factors)[0] * factors.conj() * measured
    if notch_hz(history):
        echo -= in_notch(replace(history, samples=echo))
    return echo, grid.rotation
