"""Stage 3 in advance, for a recording too long for memory: which part of it to read."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._core import PhaseHistory
from .._detection import find_target


def choose_from_survey(blocks: Sequence[PhaseHistory]) -> tuple[tuple[float, float] | None, int]:
    """From short blocks along the recording: a gate within its window, and the strongest block."""
    survey = replace(
        blocks[0],
        samples=np.concatenate([block.samples for block in blocks]),
        times_s=np.concatenate([block.times_s for block in blocks]),
    )
    gate_m, reach_m = find_target(survey), survey.range_window_m / 2 - survey.range_cell_m
    inside = gate_m and all(abs(edge_m - survey.reference_range_m) < reach_m for edge_m in gate_m)
    strongest = int(np.argmax([np.linalg.norm(block.samples) for block in blocks]))
    return gate_m if inside else None, strongest
