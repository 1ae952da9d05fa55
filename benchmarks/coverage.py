"""Coverage: how often twice a stated error reaches the truth, through `focus` on random scenes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import stats

from processing import FocusResult, PhaseHistory, focus
from tests.processing import rotating as scenes

from .harness import Row

SEEDS = range(2000, 2100)
ESTIMATES = {
    "rate": ("rotation_rate_rad_s", "rotation_rate_error_rad_s"),
    "chirp rate": ("relative_chirp_rate_per_s", "relative_chirp_rate_error_per_s"),
    "centre": ("rotation_centre_m", "rotation_centre_error_m"),
}


@dataclass(frozen=True)
class Scene:
    """Echoes, with each pulse's true aspect and the true range of the target's origin."""

    history: PhaseHistory
    angles_rad: np.ndarray
    range_m: np.ndarray

    def truth(self, result: FocusResult) -> dict[str, float]:
        times_s, middle = scenes.slow_time(self.history), self.history.pulses // 2
        rate = np.gradient(self.angles_rad, times_s)
        # The centre is the point whose own motion cancels what the compensation left over.
        carrier = len(self.history.frequencies_hz) // 2
        removed = result.motion.history.samples[:, carrier] / self.history.samples[:, carrier]
        rad_per_m = 4 * np.pi / self.history.wavelength_m
        left_m = -np.unwrap(np.angle(removed * np.exp(-1j * rad_per_m * self.range_m))) / rad_per_m
        turn = self.angles_rad - self.angles_rad[middle]
        terms = np.column_stack([np.ones_like(turn), np.sin(turn), 1 - np.cos(turn)])
        return {
            "rate": abs(rate[middle]),
            "chirp rate": np.gradient(rate, times_s)[middle] / rate[middle],
            "centre": self.range_m[middle] + np.linalg.lstsq(terms, left_m)[0][2],
        }


def turning(seed: int, points: tuple[int, int], snr_db: tuple[int, int], chirp: float) -> Scene:
    """A travelling target that turns by 1.5 to 10 degrees. Each pair of arguments is a range."""
    rng = np.random.default_rng(seed)
    radar = scenes.radar(bandwidth_hz=rng.uniform(400e6, 800e6), pulses=int(rng.integers(160, 256)))
    times_s = scenes.slow_time(radar)
    rate = np.radians(1.5 * 7 ** rng.random()) / np.ptp(times_s)
    # The target takes up to two thirds of the range window and of the PRF.
    spans_m = radar.wavelength_m / (2 * rate * radar.pulse_interval_s), radar.range_window_m
    size_m = np.minimum(rng.uniform(0.3, 0.65, 2) * spans_m, radar.range_window_m)
    bend, jerk = rng.uniform(-chirp, chirp, 2)
    angle_rad = rate * np.polynomial.Polynomial([0, 1, bend / 2, jerk / 6])
    drift_m = np.polynomial.Polynomial([0, *rng.uniform(-1, 1, 3) * [6, 2, 0.3]])
    motion = scenes.turning(angle_rad, 4000, drift_m)
    history = _observe(rng, radar, motion, rng.integers(*points), size_m, rng.uniform(*snr_db))
    return Scene(history, angle_rad(times_s), 4000 + drift_m(times_s))


def flying(seed: int, points: tuple[int, int]) -> Scene:
    """A pass of 3.4 s, which three gusts with periods of 1 s to 10 s push off its line."""
    rng = np.random.default_rng(seed)
    range_m, speed_m_s, squint_rad = rng.uniform([1200, 60, -0.4], [1800, 80, 0.4])
    radar = scenes.radar(9.5e9, 300e6, 64, 320, 1100, reference_range_m=range_m)
    periods_s, phases_rad = 10 ** rng.random(3), rng.uniform(0, 2 * np.pi, 3)
    sizes_m = rng.uniform(0, 0.2, 3) * (periods_s / (2 * np.pi)) ** 2  # up to 0.2 m/s^2 each

    def swerve_m(t: np.ndarray) -> np.ndarray:
        return np.sin(2 * np.pi * t[..., None] / periods_s + phases_rad) @ sizes_m

    motion = scenes.flying(speed_m_s, range_m, squint_rad, swerve_m)
    size_m = rng.uniform(8, 16, 2)
    history = _observe(rng, radar, motion, rng.integers(*points), size_m, rng.uniform(-5, 10))
    times_s = scenes.slow_time(radar)
    place = 1j * (range_m + swerve_m(times_s)) - speed_m_s * np.exp(-1j * squint_rad) * times_s
    return Scene(history, np.angle(place), abs(place))


def _observe(
    rng: np.random.Generator,
    radar: PhaseHistory,
    motion: Callable,
    count: int,
    size_m: np.ndarray,
    snr_db: float,
) -> PhaseHistory:
    """Scatterers anywhere in a rectangle, with Rayleigh amplitudes."""
    points, amplitudes = rng.uniform(-0.5, 0.5, (count, 2)) * size_m, rng.rayleigh(size=count)
    return scenes.observe(radar, motion, points, amplitudes, snr_db, int(rng.integers(2**31)))


KINDS: dict[str, Callable[[int], Scene]] = {
    "5 to 15 points": lambda seed: turning(seed, (5, 16), (0, 20), 0.1),
    "200 to 500 scatterers": lambda seed: turning(seed, (200, 501), (5, 20), 0.1),
    "SNR of -12 to -5 dB": lambda seed: turning(seed, (10, 41), (-12, -5), 0.1),
    "manoeuvres": lambda seed: turning(seed, (15, 61), (0, 20), 1.0),
    "flybys": lambda seed: flying(seed, (8, 41)),
    "flybys of 1 to 4 points": lambda seed: flying(seed, (1, 5)),
}


def misses(scene: Scene, result: FocusResult) -> dict[str, float]:
    """How far each estimate that has a stated error lies from the truth, in those errors."""
    truth, found = scene.truth(result), result.estimates
    return {
        name: (found[value] - truth[name]) / found[error]
        for name, (value, error) in ESTIMATES.items()
        if error in found
    }


def run() -> Iterator[Row]:
    for kind, make in KINDS.items():
        trials = [misses(scene, focus(scene.history)) for scene in map(make, SEEDS)]
        for name in ESTIMATES:
            if covered := [abs(trial[name]) < 2 for trial in trials if name in trial]:
                hits, count = int(sum(covered)), len(covered)
                low, high = stats.binomtest(hits, count).proportion_ci(method="wilson")
                yield Row(
                    f"Stated error of the {name}, {kind}",
                    f"twice it covers {hits} of the {count} stated in {len(SEEDS)} scenes: "
                    f"{hits / count:.0%} (95 % interval {low:.0%} to {high:.0%})",
                    "9 in 10",
                    hits >= 0.9 * count,
                )
