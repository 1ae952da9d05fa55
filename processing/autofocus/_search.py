"""A coherent search for a fourth-order motion, for echoes too faint to align.

A short stretch of pulses tells few motions apart, so all are tried there. The best are then
carried through ever longer stretches, each varied by as much as the last one left open.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import Legendre, legendre
from scipy import ndimage

from .._arrays import FloatArray
from .._track import Aperture, Track
from ._lines import ORDER, Indices, Lines, brightest

FEWEST_PULSES = 12
# Speed, acceleration, jerk and snap that a target is not expected to exceed, in SI units.
_CEILINGS = (340.0, 50.0, 150.0, 1000.0)
# Each stretch is this much longer than the last, and the beam this much narrower.
_GROWTH = 1.25
_LINES = 18
# Each path is tried with so many changes of phase, of this spread in the units of `Lines.modes`.
_TRIALS = 40
_SPREAD = 0.6
# The best few of those are tried with these changes of walk, and carried on.
_CHILDREN = 6
_WALKS = np.array([0, -0.8, 0.8])
_FINALISTS = 24
# Paths closer than this, in the units of `Lines.modes`, count as one.
_SAME = np.array([1.5, 1.4, 1.4, 1.4])
# What one nat of prior weighs against the power gathered along a walk.
_PRIOR = 20
# The most samples to add up along trial walks, and phases to try on each walk.
_MOST_WALK_SAMPLES = 4e8
_MOST_WALK_CELLS = 10_000
_MOST_PHASES = 1500
# The beam is narrowed for larger data, which cost more, and for smaller, which hide less.
_USUAL_SAMPLES = 2**15
_USUAL_PULSES = 32
_NARROWEST = 8


@dataclass(frozen=True)
class Bounds:
    """The largest magnitudes searched, at the middle of the dwell. None leaves one to the data."""

    speed_m_s: float | None = None
    acceleration_m_s2: float | None = None
    jerk_m_s3: float | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and not 0 <= value < math.inf:
                raise ValueError(f"max_{name} must be finite and not negative, not {value}")

    def coefficients(self, aperture: Aperture, windows: float = 1) -> FloatArray:
        """Those of a path. By default no term moves the target more than `windows` in the dwell."""
        half_s = float(np.ptp(aperture.times_s)) / 2
        reach_m = windows * aperture.source.range_window_m / 2
        if (self.speed_m_s or 0) * half_s > _MOST_WALK_CELLS * aperture.cell_m:
            raise ValueError(
                f"max_speed_m_s of {self.speed_m_s:.6g} would cross more than "
                f"{2 * _MOST_WALK_CELLS:,} range cells in the dwell; narrow the search"
            )
        given = (*vars(self).values(), None)
        return np.array(
            [
                min(reach_m / half_s**order, ceiling / math.factorial(order))
                if value is None
                else value / math.factorial(order)
                for order, (value, ceiling) in enumerate(zip(given, _CEILINGS, strict=True), 1)
            ]
        )


def search(aperture: Aperture, bounds: Bounds, beam: int) -> list[Track]:
    """The best few tracks, best first. `beam` is how many are carried at first."""
    reach_s, most = _affordable(aperture, bounds.coefficients(aperture))
    origin_s = _origin_s(aperture, reach_s)
    lines = Lines.of(aperture, origin_s)
    distances_s = np.sort(np.abs(aperture.times_s - origin_s))

    def nearest(count: float) -> slice:
        far_s = distances_s[min(int(count), aperture.pulses) - 1]
        inside = np.flatnonzero(np.abs(aperture.times_s - origin_s) <= far_s)
        return slice(int(inside[0]), int(inside[-1]) + 1)

    first = max(float(np.sum(distances_s <= reach_s)), FEWEST_PULSES / 2)
    stages = max(1, round(math.log(aperture.pulses / first, _GROWTH)))
    stretches = [nearest(count) for count in np.geomspace(first, aperture.pulses + 0.5, stages + 1)]
    size = aperture.samples.size / _USUAL_SAMPLES
    width = max(_NARROWEST, beam * min(size, size**-0.5) * min(1, _USUAL_PULSES / first))
    paths = _opening(lines, most, stretches[0], nearest(2 * first), seeds=int(width))
    best = _grown(lines, paths, stretches, width)[:2]

    # The best path may suit only the target's brightest moments, but it does show its ranges.
    whole = stretches[-1]
    by_power = brightest(lines.energies(best[:1], whole)[0], _LINES // 2)
    chosen = np.union1d(by_power, brightest(lines.survey(best[0], whole), 2 * _LINES // 3))
    again = _grown(lines, best[:1], stretches, 3 * width, chosen)[:_FINALISTS]
    around = [origin_s - 1, origin_s + 1]
    return [
        aperture.rigid(Legendre(legendre.poly2leg([0, *path]), around))
        for path in (again[0], *best, *again[1:])
    ]


def _affordable(aperture: Aperture, most: FloatArray) -> tuple[float, FloatArray]:
    """Half the longest stretch in which the fourth order is slight and the rest can be tried.

    Where even the shortest stretch has too many motions to try, the bounds come back narrowed.
    """
    reach_s = float(np.ptp(aperture.times_s)) / 2
    while True:
        turns = most * reach_s ** np.arange(1, ORDER + 1) / aperture.turn_m
        cells = most[:2] * (2 * reach_s) ** np.arange(1, 3) / aperture.cell_m
        # The sizes of the grids in `_opening`.
        walks = (1 + 4.6 * cells[0]) * (1 + 2.4 * cells[1])
        phases = (1 + 5.2 * turns[1] / max(1, cells[1])) * (1 + 2.1 * turns[2])
        each = 8 * reach_s / aperture.interval_s * aperture.cells
        fits = (walks - 1) * each < _MOST_WALK_SAMPLES and phases < _MOST_PHASES
        shortest = reach_s < FEWEST_PULSES / 4 * aperture.interval_s
        if fits and (shortest or turns[3] < 1.1):
            return reach_s, most
        reach_s, most = (reach_s, 0.9 * most) if shortest else (0.97 * reach_s, most)


def _origin_s(aperture: Aperture, reach_s: float) -> float:
    """The time nearest to mid-dwell about which few pulses are missing."""
    times_s = aperture.times_s
    counts = np.searchsorted(times_s, times_s + reach_s) - np.searchsorted(
        times_s, times_s - reach_s
    )
    full_s = times_s[counts >= 0.8 * counts.max()]
    return float(full_s[np.abs(full_s).argmin()])


def _opening(lines: Lines, most: FloatArray, pulses: slice, wider: slice, seeds: int) -> FloatArray:
    """Paths, best first: walks that gather most power over `wider`, each with its best phases."""
    modes, wide_modes = lines.modes(pulses), lines.modes(wider)
    # The acceleration that bends the walk by a quarter of a cell, rather than by one radian.
    bend = abs(wide_modes[1, 1]) * lines.aperture.cell_m / lines.aperture.turn_m * np.pi / 2
    walks = _grid([most[0], most[1], 0, 0], [abs(wide_modes[0, 0]), bend, 1, 1])
    energies = lines.energies(walks, wider)
    target_lines = min(128, energies.shape[1])
    cubes = np.maximum(energies, 0) ** 3
    gathered = target_lines * ndimage.uniform_filter1d(cubes, target_lines, mode="wrap").max(axis=1)
    gathered -= _PRIOR * _wildness(walks, most)

    phases = _grid(
        [0, min(1.2 * bend, most[1]), most[2], 0],
        [1, 0.72 * abs(modes[1, 1]), 0.9 * abs(modes[2, 2]), 1],
    )
    carriers = lines.carrier(phases, pulses)
    paths, scores = [], []
    for seed in np.argsort(-gathered)[:seeds]:
        score = lines.score(walks[seed], brightest(energies[seed], _LINES), pulses, carriers)
        score -= 3 * _PRIOR * _wildness(walks[seed] + phases, most)
        best = np.argsort(-score)[: 2 * _CHILDREN]
        paths.append(walks[seed] + phases[best])
        scores.append(score[best])
    return np.concatenate(paths)[np.argsort(-np.concatenate(scores))]


def _wildness(paths: FloatArray, most: FloatArray) -> FloatArray:
    """Gentle motions are the likelier: the negative logarithm of a Cauchy prior."""
    return np.log1p((4 * paths / (most + 1e-9)) ** 2).sum(axis=-1)


def _grown(
    lines: Lines,
    paths: FloatArray,
    stretches: list[slice],
    width: float,
    chosen: Indices | None = None,
) -> FloatArray:
    """Carry paths from the first stretch to the last, on the `chosen` lines or each on its own."""
    rng = np.random.default_rng(0)
    for known, pulses in pairwise(stretches):
        modes = lines.modes(known)
        changes = rng.normal(0, _SPREAD, (_TRIALS, ORDER - 1)) @ modes[1:]
        changes[0] = changes[:, 0] = 0
        carriers = lines.carrier(changes, pulses)
        paths = _distinct(lines, paths, known)[: max(3, int(width))]
        count = max(_CHILDREN, int(width) // len(paths))
        children, scores = [], []
        for path in paths:
            own = brightest(lines.survey(path, known), _LINES) if chosen is None else chosen
            best = np.argsort(-lines.score(path, own, pulses, carriers))[:count]
            walked = (path + changes[best])[:, None] + np.outer(_WALKS, modes[0])
            score = lines.score(walked, own, pulses)
            children.append(walked[np.arange(len(walked)), score.argmax(axis=1)])
            scores.append(score.max(axis=1))
        paths = np.concatenate(children)[np.argsort(-np.concatenate(scores))]
        width /= _GROWTH
    return _distinct(lines, paths, stretches[-1])


def _distinct(lines: Lines, paths: FloatArray, pulses: slice) -> FloatArray:
    """The first of each group of paths that these pulses cannot tell apart."""
    places = np.rint(paths @ np.linalg.inv(lines.modes(pulses)) / _SAME)
    return paths[np.sort(np.unique(places, axis=0, return_index=True)[1])]


def _grid(limits: list[float], steps: list[float]) -> FloatArray:
    counts = np.rint(np.divide(limits, steps))
    axes = [np.arange(-n, n + 1) * step for n, step in zip(counts, steps, strict=True)]
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, ORDER)
