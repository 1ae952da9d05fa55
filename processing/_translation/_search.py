"""A beam search for a fourth-order path, for echoes too faint to align pulse by pulse.

A short sub-aperture resolves few paths, so all are tried there. The best are then carried
through ever longer sub-apertures, each varied by as much as the last one left unresolved.
"""

from __future__ import annotations

import math
from bisect import bisect
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import Legendre, legendre
from scipy import ndimage

from .._constants import SEARCH_SAMPLES, SHORT_CPI_PULSES
from .._numerics import TINY, FloatArray
from ._aperture import Aperture, Track
from ._radon_fourier import ORDER, Indices, RadonFourier, likeliest_lines, resolution_m

# The speed, acceleration, jerk and snap that an aircraft is not expected to exceed, in SI units.
_CEILINGS = (340.0, 50.0, 150.0, 1000.0)
_STEP = 0.75  # between trial paths, in units of `resolution_m`; two steps apart, paths are distinct
_GROWTH = 1.25  # each sub-aperture is this much longer than the last, and the beam as much narrower
_LINES = 18  # range lines that a path is judged on: a target's few bright ones, and little noise
_TRIALS, _CHILDREN = 40, 6  # changes of phase tried on each path, and how many of them go on
_SECOND_BEAM = 3  # times wider; the second pass is cheap, since its lines are chosen once
_WALK_EXPONENT = 3  # on each line's power, so that a few bright lines outweigh many of noise
_PRIOR_SCALE = 0.25  # half of all targets are taken to stay within this share of each limit
_PRIOR_WEIGHT = 40  # the score that one nat of prior probability is worth
_TARGET_LINES = 128  # the most that a target spans; noise beyond that is left out of a walk's score
# The first sub-aperture is shortened until its walks add up at most so many samples, and each walk
# has at most so many phases to try. This bounds the search's time.
_MAX_WALK_SAMPLES, _MAX_PHASES = 4e8, 1500
_MAX_WALK_CELLS = 10_000  # to either side of mid-dwell: enough for low orbit; each cell is a trial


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
        """As a path. By default no term moves the target across more than so many range windows."""
        half_s = float(np.ptp(aperture.times_s)) / 2
        reach_m = windows * aperture.source.range_window_m / 2
        if (self.speed_m_s or 0) * half_s > _MAX_WALK_CELLS * aperture.cell_m:
            raise ValueError(
                f"max_speed_m_s of {self.speed_m_s:.6g} would cross more than "
                f"{2 * _MAX_WALK_CELLS:,} range cells in the dwell; narrow the search"
            )
        orders, given = np.arange(1, ORDER + 1), np.array([*vars(self).values(), None], float)
        factorials = np.cumprod(orders)
        default = np.minimum(reach_m / half_s**orders, _CEILINGS / factorials)
        return np.where(np.isnan(given), default, given / factorials)


def beam_search(aperture: Aperture, bounds: Bounds, beam: int) -> list[Track]:
    """The best few tracks, best first. `beam` is how many are carried at first."""
    half_s, limits = _first_subaperture(aperture, bounds.coefficients(aperture))
    origin_s = _origin_s(aperture, half_s)
    transform = RadonFourier.of(aperture, origin_s)
    distances_s = np.abs(aperture.times_s - origin_s)

    def nearest(count: float) -> slice:
        far_s = np.sort(distances_s)[min(int(count), aperture.pulses) - 1]
        first, last = np.flatnonzero(distances_s <= far_s)[[0, -1]]
        return slice(int(first), int(last) + 1)

    first = max(float(np.sum(distances_s <= half_s)), ORDER + 2)
    stages = max(1, round(math.log(aperture.pulses / first, _GROWTH)))
    parts = [nearest(count) for count in np.geomspace(first, aperture.pulses + 0.5, stages + 1)]
    # The beam is narrower on larger data, which cost more, and on smaller, which hide less.
    size = 2 * aperture.samples.size / SEARCH_SAMPLES
    width = max(_CHILDREN, beam * min(size, size**-0.5) * min(1, SHORT_CPI_PULSES / (2 * first)))
    paths = _first_paths(transform, limits, half_s, parts[0], nearest(2 * first), int(width))
    best = _extended(transform, paths, parts, width)[:2]

    # The best path may fit only the target's brightest moments, but it does show the target's
    # ranges. A second pass on those lines alone sees less noise.
    scores = transform.walk_power(best[:1], parts[-1])[0], transform.line_scores(best[0], parts[-1])
    lines = np.union1d(*(likeliest_lines(each, _LINES // 2) for each in scores))
    again = _extended(transform, best[:1], parts, _SECOND_BEAM * width, lines)
    return [
        aperture.rigid(Legendre(legendre.poly2leg([0, *path]), [origin_s - 1, origin_s + 1]))
        for path in (again[0], *best, *again[1:_LINES])
    ]


def _grids(aperture: Aperture, limits: FloatArray, half_s: float) -> tuple[FloatArray, FloatArray]:
    """The steps of the grid of walks and of that of phases, and how many lie either side of zero.

    Both have shape (2, ORDER). Walks differ in speed and acceleration, and are judged on twice
    the sub-aperture. Phases cover the jerk, and the acceleration between one walk and the next.
    """
    orders = np.arange(1, ORDER + 1)
    walk_half_s = min(2 * half_s, float(np.ptp(aperture.times_s)) / 2)
    # The coefficient of t**n whose part that no lower order explains is 1 RMS, for |t| < 1.
    unit = np.sqrt(2 * orders + 1) * np.cumprod(2 - 1 / orders)
    walk_m, phase_m = resolution_m(aperture)[:2]
    steps = unit * np.array([walk_m / walk_half_s**orders, _STEP * phase_m / half_s**orders])
    spans = np.array([[*limits[:2], 0, 0], [0, min(steps[0, 1], limits[1]), limits[2], 0]])
    return steps, np.rint(spans / steps)


def _first_subaperture(aperture: Aperture, limits: FloatArray) -> tuple[float, FloatArray]:
    """Half the longest time in which the fourth order is unresolved and the rest can be tried.

    Where even the shortest has too many paths to try, the limits come back narrowed.
    """

    def too_long(half_s: float) -> bool:
        steps, counts = _grids(aperture, limits, half_s)
        walks, phases = np.prod(2 * counts + 1, axis=1)
        pulses = 2 * half_s / aperture.interval_s
        samples = (walks - 1) * (2 * pulses) * (2 * aperture.cells)
        resolved = half_s > halves_s[0] and limits[-1] > _STEP * steps[1, -1]
        return bool(resolved or samples > _MAX_WALK_SAMPLES or phases > _MAX_PHASES)

    halves_s = (np.arange(ORDER + 1, aperture.span) + 0.5) * aperture.interval_s / 2
    while too_long(halves_s[0]):
        limits = limits / _GROWTH**0.5
    return halves_s[bisect(halves_s, False, key=too_long) - 1], limits


def _origin_s(aperture: Aperture, half_s: float) -> float:
    """The time nearest to mid-dwell whose sub-aperture has nearly all of its pulses."""
    times_s = aperture.times_s
    counts = np.searchsorted(times_s, times_s + half_s) - np.searchsorted(times_s, times_s - half_s)
    full_s = times_s[counts * _GROWTH >= counts.max()]
    return float(full_s[np.abs(full_s).argmin()])


def _first_paths(
    transform: RadonFourier, limits: FloatArray, half_s: float, part: slice, wider: slice, beam: int
) -> FloatArray:
    """Paths, best first: the walks that gather most power over `wider`, with their best phases."""
    walks, phases = map(_grid, *_grids(transform.aperture, limits, half_s))
    powers = transform.walk_power(walks, wider)
    lines = min(_TARGET_LINES, powers.shape[1])
    means = ndimage.uniform_filter1d(np.maximum(powers, 0) ** _WALK_EXPONENT, lines, mode="wrap")
    walk_scores = lines * means.max(axis=1) - _prior_penalty(walks, limits)

    carriers = transform.carrier(phases, part)
    paths, scores = [], []
    for walk in np.argsort(-walk_scores)[:beam]:
        score = transform.score(walks[walk], likeliest_lines(powers[walk], _LINES), part, carriers)
        score -= _prior_penalty(walks[walk] + phases, limits)
        best = np.argsort(-score)[: 2 * _CHILDREN]
        paths.append(walks[walk] + phases[best])
        scores.append(score[best])
    return np.concatenate(paths)[np.argsort(-np.concatenate(scores))]


def _prior_penalty(paths: FloatArray, limits: FloatArray) -> FloatArray:
    """Gentle motions are the likelier: a Cauchy prior on each coefficient."""
    return _PRIOR_WEIGHT * np.log1p((paths / (_PRIOR_SCALE * limits + TINY)) ** 2).sum(axis=-1)


def _extended(
    transform: RadonFourier,
    paths: FloatArray,
    parts: list[slice],
    width: float,
    lines: Indices | None = None,
) -> FloatArray:
    """Carry paths from the first sub-aperture to the last, on `lines` or each on its own best."""
    rng = np.random.default_rng(0)  # the same at every call, so that results repeat
    for known, part in pairwise(parts):
        modes = transform.modes(known)
        changes = rng.normal(0, _STEP / _GROWTH, (_TRIALS, ORDER - 1)) @ modes[1:]
        changes[0] = changes[:, 0] = 0
        carriers = transform.carrier(changes, part)
        paths = _distinct(transform, paths, known)[: max(_CHILDREN // 2, int(width))]
        count = max(_CHILDREN, int(width) // len(paths))
        children, scores = [], []
        for path in paths:
            own = lines
            if own is None:
                own = likeliest_lines(transform.line_scores(path, known), _LINES)
            best = np.argsort(-transform.score(path, own, part, carriers))[:count]
            walked = (path + changes[best])[:, None] + np.outer([0, -_STEP, _STEP], modes[0])
            score = transform.score(walked, own, part)
            children.append(walked[np.arange(len(walked)), score.argmax(axis=1)])
            scores.append(score.max(axis=1))
        paths = np.concatenate(children)[np.argsort(-np.concatenate(scores))]
        width /= _GROWTH
    return _distinct(transform, paths, parts[-1])


def _distinct(transform: RadonFourier, paths: FloatArray, part: slice) -> FloatArray:
    """The first of each group of paths that these pulses cannot resolve."""
    places = np.rint(paths @ np.linalg.inv(transform.modes(part)) / (2 * _STEP))
    return paths[np.sort(np.unique(places, axis=0, return_index=True)[1])]


def _grid(steps: FloatArray, counts: FloatArray) -> FloatArray:
    axes = [np.arange(-count, count + 1) * step for step, count in zip(steps, counts, strict=True)]
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, ORDER)
