"""Taking one target's echo out of a history that holds several."""

from collections.abc import Sequence
from dataclasses import replace

from .._core import Motion, PhaseHistory, correction
from .._numerics import ComplexArray
from ._clutter import notch_filter
from ._missing import lost_samples
from ._scatterers import ScattererGrid, check_fit
from ._sparse_fit import ROUNDS, fitted_echoes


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
    grid = ScattererGrid.of(history, correction(history, motion), alone=False)
    return replace(history, samples=history.samples - target_echoes(history, [grid])[0])


def target_echoes(
    history: PhaseHistory, grids: Sequence[ScattererGrid], rounds: int = ROUNDS
) -> list[ComplexArray]:
    """What `history` holds of the target on each grid, from one fit to them all."""
    notched = notch_filter(history, measured := ~lost_samples(history))
    echoes = fitted_echoes(grids, history.samples, measured, notched, rounds)
    return [(echo - notched(echo) if notched else echo) * measured for echo in echoes]
