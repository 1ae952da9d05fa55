"""What each trouble costs in time, and how often `auto` mends it.

`python -m benchmarks.troubles [WORD]` counts the successes of the cases whose name holds WORD.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.stats import binomtest

from processing import AutoOptions, PhaseHistory, image_target
from tests.processing import spoilt
from tests.processing.spoilt import Flight, plus

from .harness import Row, times_as_long

Spoil = Callable[[Flight, int], PhaseHistory]
SEEDS = range(1000, 1050)
NO_CLEANING = AutoOptions(
    remove_interference=False, estimate_missing=False, correct_sweep=False, separate_targets=False
)


def _added(make: Callable[..., np.ndarray], *levels: float) -> Spoil:
    return lambda scene, seed: plus(scene.history(seed=seed), make(scene, *levels, seed=seed))


def _gaps(share: float) -> Spoil:
    return lambda scene, seed: spoilt.with_gaps(scene.history(seed=seed), share, seed=seed)


def _clutter(scene: Flight, foliage_db: float, sway_hz: float, seed: int) -> np.ndarray:
    return spoilt.foliage(scene, foliage_db, sway_hz, seed) + spoilt.ground(scene, 30, seed)


def _second(scene: Flight, decibels: float, seed: int) -> np.ndarray:
    pulses, cells = scene.echo.shape
    path = np.random.default_rng([seed, 1]).uniform(-1, 1, 3) * [5, 10, 4]
    other = spoilt.flight(seed + 1, pulses, cells, tuple(path), len(scene.places_m))
    return scene.scaled(other.echo, decibels)


def _bent(scene: Flight, seed: int) -> PhaseHistory:
    x = np.linspace(-1, 1, scene.echo.shape[1])
    terms = [0, 0, *np.random.default_rng(seed).normal(0, 2.5, 3)]
    error = np.exp(1j * np.polynomial.legendre.legval(x, terms))
    return replace(scene, echo=scene.echo * error).history(seed=seed)


def _several(scene: Flight, seed: int) -> PhaseHistory:
    others = spoilt.carriers(scene, seed=seed), spoilt.sweeps(scene, seed=seed)
    history = plus(scene.history(seed=seed), *others, _clutter(scene, 5, 2, seed))
    return spoilt.with_gaps(history, 0.2, seed=seed)


TIMED: dict[str, Spoil] = {
    "carriers 25 dB": _added(spoilt.carriers, 25),
    "sweeps 20 dB": _added(spoilt.sweeps, 20),
    "gaps 50 %": _gaps(0.5),
    "clutter that sways by 3 Hz": _added(_clutter, 15, 3),
    "a bent sweep": _bent,
    "a second target at -6 dB": _added(_second, -6),
}
CASES = TIMED | {
    "gaps 65 %": _gaps(0.65),
    "clutter that sways by 8 Hz": _added(_clutter, 15, 8),
    "a second target at -1 dB": _added(_second, -1),
    "carriers, sweeps, clutter and gaps": _several,
}


def run() -> Iterator[Row]:
    short, long = (spoilt.flight(1, pulses, 256, points=40) for pulses in (512, 5120))
    clean, plain = (partial(image_target, short.history(), each) for each in (None, NO_CLEANING))
    same = np.array_equal(clean().image.pixels, plain().image.pixels)
    cost = times_as_long(clean, plain, 31)
    work = "A clean pass of 512 x 256, with the search for troubles and without"
    measured = f"{cost:.2f} times; {'the same' if same else 'another'} image"
    yield Row(work, measured, "1.1 times at most", same and cost <= 1.1)
    for name, spoil in TIMED.items():
        troubled, longer = (partial(image_target, spoil(scene, 1)) for scene in (short, long))
        cost, growth = times_as_long(troubled, clean, 5), times_as_long(longer, troubled, 3)
        measured = f"{cost:.1f} times the clean pass; {growth:.1f} times that"
        met = cost <= 10 and growth <= 13
        yield Row(f"With {name}; and ten times the pulses", measured, "10; 13 at most", met)


if __name__ == "__main__":
    for name in (name for name in CASES if "".join(sys.argv[1:2]) in name):
        mended = doubted = 0
        for seed in SEEDS:
            path = np.random.default_rng(seed).uniform([0, 6, 1.5], [0, 12, 5])
            scene = spoilt.flight(seed, path=tuple(path))
            result = image_target(CASES[name](scene, seed))
            error_db, ghost_db = scene.figures(result.image)
            mended += (good := abs(error_db) < 1.5 and ghost_db < -18)
            doubted += not good and result.verdict != "focused"
        low, high = binomtest(int(mended), len(SEEDS)).proportion_ci(method="wilson")
        share = f"{mended} of {len(SEEDS)} ({low:.0%} to {high:.0%})"
        print(f"{name}: {share}; {doubted} of the rest are doubted", flush=True)
