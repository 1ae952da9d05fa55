"""Named target shapes, as wireframes of unit length: x to starboard, y forward, z up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ._numbers import Floats, Phasors

_Vertex = tuple[float, float, float]


@dataclass(frozen=True)
class _Line:
    vertices: Sequence[_Vertex]
    amplitude: float = 1.0
    density: float = 1.0


@dataclass(frozen=True)
class Wireframe:
    """A shape, with its default size, cross-section and number of scatterers."""

    lines: Sequence[_Line]
    size_m: float
    rcs_dbsm: float
    scatterers: int

    def scatter(self, count: int, random: np.random.Generator) -> tuple[Floats, Phasors]:
        """Draw positions [scatterer, 3] along the lines, and amplitudes of unit total power."""
        sides = [
            (start, end, line.amplitude, line.density)
            for line in self.lines
            for start, end in zip(line.vertices, line.vertices[1:], strict=False)
        ]
        starts, ends, amplitude, density = (np.array(part) for part in zip(*sides, strict=True))
        shares = np.linalg.norm(ends - starts, axis=1) * density
        edges = np.concatenate([[0], np.cumsum(shares)]) / shares.sum()
        # Jitter the spacing, because evenly spaced scatterers would produce grating lobes.
        along = (np.arange(count) + random.uniform(0.25, 0.75, count)) / count
        side, part = np.divmod(np.interp(along, edges, np.arange(len(edges))), 1)
        side = side.astype(int)
        positions = starts[side] + part[:, None] * (ends - starts)[side]
        amplitudes = amplitude[side] * np.exp(2j * np.pi * random.random(count))
        return positions, amplitudes / np.linalg.norm(amplitudes)


def _both_sides(*vertices: _Vertex, amplitude: float = 1.0, density: float = 1.0) -> list[_Line]:
    return [
        _Line([(side * x, y, z) for x, y, z in vertices], amplitude, density) for side in (1, -1)
    ]


def _midships(*vertices: tuple[float, float], amplitude: float = 1.0) -> _Line:
    return _Line([(0, y, z) for y, z in vertices], amplitude, density=2)


def _deckhouse(aft: float, fore: float, floor: float, roof: float, beam: float) -> list[_Line]:
    decks = np.linspace(floor, roof, round((roof - floor) / 0.012) + 1)[1:]
    return [
        line for z in decks for line in _both_sides((beam, aft, z), (beam, fore, z), amplitude=1.2)
    ]


def _ship() -> list[_Line]:
    hull = [
        line
        for up in np.linspace(0, 1, 6)
        for line in _both_sides(
            (0.05, -0.46 - 0.04 * up, 0.065 * up),
            (0.07, -0.2, 0.06 * up),
            (0.07, 0.2, 0.065 * up),
            (0, 0.41 + 0.09 * up, 0.1 * up),
            amplitude=0.8,
        )
    ]
    return [
        *hull,
        *_deckhouse(-0.17, 0.13, 0.06, 0.11, beam=0.05),
        *_deckhouse(0.01, 0.11, 0.11, 0.16, beam=0.04),  # the bridge
        *_deckhouse(-0.12, -0.07, 0.11, 0.19, beam=0.015),  # the funnel
        _midships((0.25, 0.07), (0.25, 0.38), amplitude=1.6),  # the masts, and their yards
        _midships((0.19, 0.3), (0.31, 0.3), amplitude=1.3),
        _midships((-0.3, 0.06), (-0.3, 0.31), amplitude=1.6),
        _midships((-0.35, 0.245), (-0.25, 0.245), amplitude=1.3),
    ]


def _nacelle(x: float, y: float) -> list[_Line]:
    return _both_sides((x, y, -0.02), (x, y + 0.06, -0.02), amplitude=1.8, density=1.5)


def _airliner() -> list[_Line]:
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
        _Line([(0, -0.33, 0.03), (0, -0.48, 0.15)], amplitude=0.7),
    ]


def _light_aircraft() -> list[_Line]:
    return [
        *_both_sides((0, 0.5, 0), (0.06, 0.38, 0), (0.07, 0.05, 0), (0.015, -0.5, 0)),
        *_both_sides((0.07, 0.23, 0.06), (0.69, 0.2, 0.08), (0.69, 0.1, 0.08), (0.07, 0.05, 0.06)),
        *_both_sides((0.03, -0.35, 0), (0.27, -0.39, 0), (0.27, -0.46, 0), (0.02, -0.48, 0)),
        _Line([(-0.11, 0.49, 0), (0.11, 0.49, 0)], amplitude=1.6),  # the propeller
        _Line([(0, -0.33, 0.03), (0, -0.48, 0.2)], amplitude=0.7),
    ]


def _jet() -> list[_Line]:
    return [
        *_both_sides((0, 0.5, 0), (0.05, 0.3, 0), (0.06, 0.13, 0), (0.37, -0.19, 0)),
        *_both_sides((0.37, -0.19, 0), (0.37, -0.25, 0), (0.06, -0.22, 0), (0.06, -0.34, 0)),
        *_both_sides((0.06, -0.34, 0), (0.2, -0.5, 0), (0, -0.47, 0)),
    ]


WIREFRAMES = {
    "ship": Wireframe(_ship(), size_m=60.0, rcs_dbsm=25.0, scatterers=2000),
    "airliner": Wireframe(_airliner(), size_m=70.0, rcs_dbsm=20.0, scatterers=400),
    "light-aircraft": Wireframe(_light_aircraft(), size_m=11.5, rcs_dbsm=5.0, scatterers=150),
    "jet": Wireframe(_jet(), size_m=18.0, rcs_dbsm=8.0, scatterers=100),
}
