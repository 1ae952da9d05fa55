"""How sharp a track leaves the image, the gradient of that, and climbing it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from scipy import fft, optimize, sparse

from .._arrays import ComplexArray, FloatArray, power
from .._track import PHASE, RANGE, Aperture, Track
from ._doppler import doppler_bins, strongest, to_pulses, to_spectrum

# From the pixels' powers to a sum that grows with sharpness, and its derivative by each pixel.
Measure: TypeAlias = Callable[[FloatArray], tuple[float, FloatArray]]
# Columns are changes to a flattened track, dense or sparse, each of one radian RMS.
Modes: TypeAlias = "FloatArray | sparse.csc_array"

_RANGE_OVERSAMPLE = 1.5
_MATCH_OVERSAMPLE = 4
# In power. Noise alone seldom prefers another place by this much.
_BETTER_MATCH = 2
# L-BFGS first steps by one unit, which must stay within the main lobe.
_FIRST_STEP_RAD = 0.15


def negentropy(floor: float = 1e-9) -> Measure:
    """The sum of `p ln p` over the pixels above `floor`, so that noise below it has no say."""

    def measure(pixels: FloatArray) -> tuple[float, FloatArray]:
        above = np.maximum(pixels, floor)
        above *= 1 / floor
        weights = np.log(above)
        total = (np.vecdot(above, weights) - above.sum(axis=1)).sum(dtype=float) + above.size
        return float(total) * floor, weights

    return measure


def squared_power(pixels: FloatArray) -> tuple[float, FloatArray]:
    """The total power being fixed, this grows with the contrast. Scaled to act as entropy does."""
    squares = float(np.vecdot(pixels, pixels).sum(dtype=float)) or 1.0
    return pixels.size * np.log(squares), pixels * (2 * pixels.size / squares)


@dataclass(frozen=True)
class Fit:
    """A track, the sharpness that it gives in nats, and how many numbers were fitted."""

    track: Track
    sharpness: float
    freedom: int = 0


@dataclass(frozen=True, eq=False)
class Sharpness:
    """A measure of the range-Doppler image. `share` is the target's part of the power."""

    aperture: Aperture
    measure: Measure
    share: float = 1.0

    def of(self, track: Track) -> Fit:
        pixels = power(image_of(self.aperture, self.aperture.corrected(track)))
        return Fit(track, self.measure(pixels)[0] / (pixels.size * self.share))

    def with_slope(self, track: Track) -> tuple[float, Track]:
        aperture = self.aperture
        rows = aperture.corrected(track)
        image = image_of(aperture, rows)
        total, weights = self.measure(power(image))
        image *= weights
        back = fft.fft(to_pulses(aperture, image), overwrite_x=True)[:, : aperture.cells]
        by_turn = (back * rows.conj()).imag @ aperture.basis.T.astype(np.float32)
        scale = image.size * self.share
        return total / scale, by_turn * (4 * np.pi / aperture.cells**0.5 / scale)

    def climb(self, start: Track, modes: Modes, *, tolerance: float = 1e-3) -> Fit:
        """The nearest summit along the modes, to within about `tolerance` nats."""

        def cost(steps: FloatArray) -> tuple[float, FloatArray]:
            sharpness, slope = self.with_slope(moved(steps))
            return -sharpness, -_FIRST_STEP_RAD * (modes.T @ slope.ravel().astype(float))

        def moved(steps: FloatArray) -> Track:
            return start + (modes @ (steps * _FIRST_STEP_RAD)).reshape(start.shape)

        best = minimum(cost, np.zeros(modes.shape[1]), tolerance, self._most_rounds)
        return Fit(moved(best.x), -float(best.fun), modes.shape[1])

    def rematched(self, track: Track) -> Track | None:
        """The track with each stray pulse where it best matches the others. None if none strays.

        A pulse that lies a cell or more from its place sits on a sidelobe, which no climb leaves.
        """
        aperture = self.aperture
        rows = aperture.corrected(track)
        image = image_of(aperture, rows)
        _, weights = self.measure(power(image))
        # The mean weight would hand each pulse back its own echo.
        image *= weights - weights.mean(axis=0)
        others = fft.fft(to_pulses(aperture, image), overwrite_x=True)[:, : aperture.cells]
        size = fft.next_fast_len(_MATCH_OVERSAMPLE * aperture.cells)
        match = power(fft.ifft(rows * others.conj(), size))
        off_cells = fft.fftfreq(size, 1 / aperture.cells)[match.argmax(axis=1)]
        strays = (np.abs(off_cells) > 0.5) & (match.max(axis=1) > _BETTER_MATCH * match[:, 0])
        if not strays.any():
            return None
        moved = track.copy()
        moved[strays, RANGE] += off_cells[strays] * aperture.cell_m
        products = np.vecdot(others[strays], aperture.corrected(moved)[strays])
        moved[strays, PHASE] -= np.angle(products) / (2 * np.pi)
        return moved

    def of_brightest(self, track: Track, cells: int) -> "Sharpness":
        """A quick stand-in: the strongest cells as `track` aligns them, which feel phase alone."""
        envelope = track.copy()
        envelope[:, PHASE] = 0
        lines = strongest(self.aperture.profiles(envelope), cells)
        basis = np.zeros((3, lines.shape[1]))
        basis[PHASE] = 1
        few = replace(self.aperture, samples=fft.fft(lines, norm="ortho"), basis=basis)
        return Sharpness(few, self.measure, self.share * self.aperture.cells / few.cells)

    def in_quarters(self, track: Track) -> float:
        """The mean sharpness of the dwell's quarters, which rotation blurs far less."""
        edges = np.unique(np.linspace(0, self.aperture.pulses, 5).astype(int))
        quarters = [slice(first, last) for first, last in pairwise(edges)]
        fits = [replace(self, aperture=self.aperture.select(q)).of(track[q]) for q in quarters]
        return float(np.mean([fit.sharpness for fit in fits]))

    @property
    def _most_rounds(self) -> int:
        """Fewer for a large image, where the first rounds bring nearly all of the gain."""
        return int(np.clip(2**22 / (self.aperture.span * self.aperture.cells), 3, 40))


def minimum(
    cost: Callable[[FloatArray], tuple[float, FloatArray]],
    start: FloatArray,
    tolerance: float,
    rounds: int,
) -> optimize.OptimizeResult:
    """L-BFGS on a cost that gives its gradient, until two rounds gain less than `tolerance`."""
    costs: list[float] = []

    def stop_when_level(intermediate_result: optimize.OptimizeResult) -> None:
        costs.append(intermediate_result.fun)
        if len(costs) > 2 and costs[-3] - costs[-1] < tolerance:
            raise StopIteration

    options = {"maxiter": rounds, "maxfun": 2 * rounds, "maxls": 6}
    return optimize.minimize(
        cost, start, jac=True, method="L-BFGS-B", callback=stop_when_level, options=options
    )


def image_of(aperture: Aperture, rows: ComplexArray) -> ComplexArray:
    """[pulse, frequency] to [Doppler, range]. White noise keeps its power."""
    columns = fft.next_fast_len(int(_RANGE_OVERSAMPLE * aperture.cells), real=True)
    profiles = fft.ifft(rows * aperture.cells**-0.5, columns, norm="forward")
    return to_spectrum(aperture, profiles, doppler_bins(aperture))


def each_pulse(aperture: Aperture, *columns: int) -> Modes:
    """Modes that move every pulse alone, in these columns of the track."""
    rms_rad = 2 * np.pi * np.sqrt(np.mean(aperture.basis[list(columns)] ** 2, axis=1))
    one = np.eye(3)[:, columns] / rms_rad * aperture.pulses**0.5
    return sparse.kron(sparse.eye_array(aperture.pulses), one, format="csr")
