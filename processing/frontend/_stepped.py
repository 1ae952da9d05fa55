"""The front end of a stepped-frequency radar with a homodyne I/Q receiver."""

import numpy as np

from .._core import PhaseHistory, round_trip_s
from .._numerics import phasor
from ._sweep import Sampled, Sweep


def average_steps(
    mixed: Sampled, sweep: Sweep, *, steps: int, near_m: float, far_m: float
) -> PhaseHistory:
    """Average the I/Q samples over the settled part of each frequency step.

    Args:
        mixed: I/Q samples, shape (pulses, samples), whose phase grows with range. One pulse is
            one pass through all the steps.
        sweep: The band, and the duration of one pass.
        steps: The number of steps. Counted from the lowest frequency, step k lies at
            `carrier_hz + (k - steps // 2) * bandwidth_hz / steps`.
        near_m: The start of the range gate. Range is ambiguous, and the gate says which
            ambiguity interval holds the target. No ranges are removed.
        far_m: The end of the gate. A step counts as settled once the echo from here has arrived.

    Returns:
        The echoes, shape (pulses, steps), with the middle of the gate as reference range.

    Raises:
        ValueError: The samples are real, the gate ends before it starts, or some step has no
            settled sample.
    """
    if not far_m >= near_m:
        raise ValueError(f"the range gate must end beyond its start, not {near_m} to {far_m} m")
    if not np.iscomplexobj(mixed.samples):
        raise ValueError("frequency steps need I and Q samples, but these are real")
    step_s = sweep.duration_s / steps
    margin_s = 1.5 / mixed.rate_hz  # covers the trigger's jitter and the anti-alias filter
    starts_s = step_s * np.arange(steps) - np.median(mixed.delay_s)
    opens, closes = (
        np.clip(np.ceil(edge_s * mixed.rate_hz), 0, mixed.samples.shape[1]).astype(int)
        for edge_s in (starts_s + round_trip_s(far_m) + margin_s, starts_s + step_s - margin_s)
    )
    if np.any(closes <= opens):
        raise ValueError(
            f"a step of {step_s:.4g} s holds no sample once the echo from {far_m:.6g} m has "
            "arrived; check the sample rate and the range gate"
        )
    means = np.column_stack(
        [mixed.samples[:, a:b].mean(axis=1) for a, b in zip(opens, closes, strict=True)]
    )
    order = slice(None, None, -1 if sweep.falling else 1)
    instants_s = (step_s * (np.arange(steps) + 0.5) + round_trip_s(far_m) / 2)[order]
    frequencies_hz = sweep.carrier_hz + (np.arange(steps) - steps // 2) * sweep.bandwidth_hz / steps
    middle_m = (near_m + far_m) / 2
    return PhaseHistory(
        means[:, order].conj() * phasor(frequencies_hz * round_trip_s(middle_m)),
        frequencies_hz,
        mixed.times_s + instants_s[steps // 2],
        reference_range_m=middle_m,
        step_interval_s=float(instants_s[1] - instants_s[0]),
    )
