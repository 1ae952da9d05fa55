"""Taking a motion that was found in one history out of another."""

from dataclasses import replace

import numpy as np

from .._numerics import ComplexArray, robust_polynomial
from ._dwell import Dwell, sweep_times_s
from ._history import PhaseHistory, shift_in_range
from ._results import Motion


def correction(
    history: PhaseHistory, motion: Motion, like: PhaseHistory | None = None
) -> ComplexArray:
    """The unit-modulus factors that turned `history` into `motion.history`, blank samples too.

    They are on the frequencies of `like`, which has the same pulses in another range gate.
    """
    times_s = Dwell.of(history).times_s

    def aligned(each: PhaseHistory) -> ComplexArray:
        range_m = motion.radial_range_m[:, None]
        if each.step_interval_s:
            speed_m_s = robust_polynomial(times_s, motion.radial_range_m).deriv()(times_s)
            range_m = range_m + np.outer(speed_m_s, sweep_times_s(each))
        return shift_in_range(replace(each, samples=np.ones_like(each.samples)), -range_m).samples

    factors = aligned(history)
    phases = np.angle(
        np.vecdot((history.samples * factors).astype(complex), motion.history.samples)
    )
    return (aligned(like) if like else factors) * np.exp(1j * phases).astype(np.complex64)[:, None]
