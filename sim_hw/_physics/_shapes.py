"""Named shapes, drawn as strokes one unit long: x to starboard, y forward, z up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ._numbers import Floats, Phasors

_Corner = tuple[float, float, float]


@dataclass(frozen=True)
class _Stroke:
    corners: Sequence[_Corner]
    brightness: float = 1.0  # in amplitude
    density: float = 1.0


@dataclass(frozen=True)
class Drawing:
    """A shape, with the size, cross-section and count that it has unless a scene says otherwise."""

    strokes: Sequence[_Stroke]
    size_m: float
    rcs_dbsm: float
    scatterers: int

    def scatter(self, count: int, random: np.random.Generator) -> tuple[Floats, Phasors]:
        """Places [scatterer, 3] along the strokes, and amplitudes whose powers add up to one."""
        lines = [
            (start, end, stroke.brightness, stroke.density)
            for stroke in self.strokes
            for start, end in zip(stroke.corners, stroke.corners[1:], strict=False)
        ]
        starts, ends, brightness, density = (np.array(part) for part in zip(*lines, strict=True))
        shares = np.linalg.norm(ends - starts, axis=1) * density
        edges = np.concatenate([[0], np.cumsum(shares)]) / shares.sum()
        # Uneven steps, or a row of scatterers would act as a grating.
        along = (np.arange(count) + random.uniform(0.25, 0.75, count)) / count
        line, part = np.divmod(np.interp(along, edges, np.arange(len(edges))), 1)
        line = line.astype(int)
        places = starts[line] + part[:, None] * (ends - starts)[line]
        amplitudes = brightness[line] * np.exp(2j * np.pi * random.random(count))
        return places, amplitudes / np.linalg.norm(amplitudes)


def _both_sides(*corners: _Corner, brightness: float = 1.0, density: float = 1.0) -> list[_Stroke]:
    return [
        _Stroke([(side * x, y, z) for x, y, z in corners], brightness, density) for side in (1, -1)
    ]


def _midships(*corners: tuple[float, float], brightness: float = 1.0) -> _Stroke:
    return _Stroke([(0, y, z) for y, z in corners], brightness, density=2)


def _deckhouse(aft: float, fore: float, floor: float, roof: float, beam: float) -> list[_Stroke]:
    decks = np.linspace(floor, roof, round((roof - floor) / 0.012) + 1)[1:]
    return [
        stroke
        for z in decks
        for stroke in _both_sides((beam, aft, z), (beam, fore, z), brightness=1.2)
    ]


def _ship() -> list[_Stroke]:
    hull = [
        stroke
        for up in np.linspace(0, 1, 6)
        for stroke in _both_sides(
            (0.05, -0.46 - 0.04 * up, 0.065 * up),
            (0.07, -0.2, 0.06 * up),
            (0.07, 0.2, 0.065 * up),
            (0, 0.41 + 0.09 * up, 0.1 * up),
            brightness=0.8,
        )
    ]
    return [
        *hull,
        *_deckhouse(-0.17, 0.13, 0.06, 0.11, beam=0.05),
        *_deckhouse(0.01, 0.11, 0.11, 0.16, beam=0.04),  # the bridge
        *_deckhouse(-0.12, -0.07, 0.11, 0.19, beam=0.015),  # the funnel
        _midships((0.25, 0.07), (0.25, 0.38), brightness=1.6),  # the masts, and their yards
        _midships((0.19, 0.3), (0.31, 0.3), brightness=1.3),
        _midships((-0.3, 0.06), (-0.3, 0.31), brightness=1.6),
        _midships((-0.35, 0.245), (-0.25, 0.245), brightness=1.3),
    ]


def _nacelle(x: float, y: float) -> list[_Stroke]:
    return _both_sides((x, y, -0.02), (x, y + 0.06, -0.02), brightness=1.8, density=1.5)


def _airliner() -> list[_Stroke]:
    return [
        *_both_sides((0, 0.5, 0), (0.035, 0.44, 0), (0.045, 0.36, 0), (0.045, -0.28, 0)),
        *_both_sides((0.045, -0.28, 0), (0.01, -0.48, 0)),
        *_both_sides(
            (0.045, 0.19, 0), (0.456, -0.17, 0.02), (0.456, -0.22, 0.02), (0.17, -0.06, 0)
        ),
        *_both_sides((0.17, -0.06, 0), (0.045, -0.04, 0)),
        *_both_sides((0.03, -0.35, 0), (0.16, -0.47, 0), (0.16, -0.5, 0), (0.015, -0.46, 0)),
        *_nacelle(0.17, 0.09),
        *_nacelle(0.3, -0.025),
        _Stroke([(0, -0.33, 0.03), (0, -0.48, 0.15)], brightness=0.7),
    ]


def _light_aircraft() -> list[_Stroke]:
    return [
        *_both_sides((0, 0.5, 0), (0.06, 0.38, 0), (0.07, 0.05, 0), (0.015, -0.5, 0)),
        *_both_sides((0.07, 0.23, 0.06), (0.69, 0.2, 0.08), (0.69, 0.1, 0.08), (0.07, 0.05, 0.06)),
        *_both_sides((0.03, -0.35, 0), (0.27, -0.39, 0), (0.27, -0.46, 0), (0.02, -0.48, 0)),
        _Stroke([(-0.11, 0.49, 0), (0.11, 0.49, 0)], brightness=1.6),  # the propeller
        _Stroke([(0, -0.33, 0.03), (0, -0.48, 0.2)], brightness=0.7),
    ]


def _jet() -> list[_Stroke]:
    return [
        *_both_sides((0, 0.5, 0), (0.05, 0.3, 0), (0.06, 0.13, 0), (0.37, -0.19, 0)),
        *_both_sides((0.37, -0.19, 0), (0.37, -0.25, 0), (0.06, -0.22, 0), (0.06, -0.34, 0)),
        *_both_sides((0.06, -0.34, 0), (0.2, -0.5, 0), (0, -0.47, 0)),
    ]


DRAWINGS = {
    "ship": Drawing(_ship(), size_m=60.0, rcs_dbsm=25.0, scatterers=2000),
    "airliner": Drawing(_airliner(), size_m=70.0, rcs_dbsm=20.0, scatterers=400),
    "light-aircraft": Drawing(_light_aircraft(), size_m=11.5, rcs_dbsm=5.0, scatterers=150),
    "jet": Drawing(_jet(), size_m=18.0, rcs_dbsm=8.0, scatterers=100),
}
