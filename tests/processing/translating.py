"""Moving targets worked out from geometry alone, and how far a correction falls short of theirs."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, io, signal

from processing import PhaseHistory

C = 299_792_458.0


@dataclass(frozen=True)
class Scene:
    """`still` is the echo without radial motion or noise, and `clean` has the motion."""

    history: PhaseHistory
    clean: np.ndarray
    still: np.ndarray
    range_m: np.ndarray

    def excess(self, motion):
        """Entropy above the ideal, of the correction applied to the echo without its noise."""
        turned = motion.history.samples.astype(complex) * self.history.samples.conj()
        corrected = self.clean * np.exp(1j * np.angle(turned))
        return self._entropy(corrected) - self._entropy(self.still)

    def error_m(self, motion):
        """Of each pulse's estimated range, but for a constant."""
        error_m = motion.radial_range_m - self.range_m
        return error_m - np.median(error_m)

    def plus(self, interference):
        samples = self.history.samples + interference
        return replace(self, history=replace(self.history, samples=samples))

    def without(self, pulses, *, blank=False):
        """With some pulses missing, or set to zero."""
        kept = np.ones(self.history.pulses, bool)
        kept[pulses] = False
        samples, times_s = self.history.samples, self.history.times_s
        if blank:
            history = replace(self.history, samples=samples * kept[:, None])
            mask = kept[:, None]
            return Scene(history, self.clean * mask, self.still * mask, self.range_m)
        history = replace(self.history, samples=samples[kept], times_s=times_s[kept])
        return Scene(history, self.clean[kept], self.still[kept], self.range_m[kept])

    def _entropy(self, samples):
        times_s = self.history.times_s
        slots = np.rint((times_s - times_s[0]) / np.diff(times_s).min()).astype(int)
        padded = np.zeros((2 * slots[-1] + 2, 2 * samples.shape[1]), np.complex64)
        padded[slots, : samples.shape[1]] = samples
        power = np.abs(fft.fft2(padded)).astype(float) ** 2
        share = power / power.sum()
        return -np.sum(share * np.log(share + 1e-30))


@dataclass(frozen=True)
class Radar:
    carrier_hz: float = 9.6e9
    bandwidth_hz: float = 300e6
    cells: int = 128
    prf_hz: float = 200.0
    pulses: int = 128
    step_interval_s: float = 0.0

    @property
    def frequencies_hz(self):
        return self.carrier_hz + self._steps * self.bandwidth_hz / self.cells

    @property
    def times_s(self):
        return (np.arange(self.pulses) - self.pulses // 2) / self.prf_hz

    @property
    def sample_times_s(self):
        return self.times_s[:, None] + self._steps * self.step_interval_s

    @property
    def _steps(self):
        return np.arange(self.cells) - self.cells // 2

    def echo(self, range_m):
        return np.exp(-4j * np.pi / C * self.frequencies_hz * range_m)


X_BAND = Radar()
STEPPED = Radar(bandwidth_hz=192e6, prf_hz=156.25, step_interval_s=50e-6)
C_BAND = Radar(5.52e9, 400e6, 256, 100.0, 128)
SMALL = Radar(pulses=64, cells=64)
SMALL_C_BAND = Radar(5.52e9, 200e6, 128, 100.0, 64)


def jet(rng, count=24):
    """Rows of x, y and complex amplitude: a few unequal scatterers within 24 m."""
    x, y = rng.uniform(-12, 12, (2, count))
    return x, y, 10 ** rng.uniform(-0.8, 0, count) * np.exp(2j * np.pi * rng.random(count))


def trawler(rng, count=300):
    """Many equal scatterers on a hull and two masts, so that every range cell scintillates."""
    x, y = rng.normal(0, 0.7, count), rng.uniform(-13, 13, count)
    masts = np.arange(count) % 3 == 0
    x[masts], y[masts] = rng.uniform(0, 14, masts.sum()), rng.choice([-6.0, 4.0], masts.sum())
    return x, y + rng.normal(0, 0.1, count), np.exp(2j * np.pi * rng.random(count))


def point(_):
    return np.zeros(1), np.full(1, 5.0), np.ones(1)


def scene(seed=0, *, target=jet, radar=X_BAND, rate_rad_s=0.025, **motion):
    rng = np.random.default_rng(seed)
    x, y, amplitudes = target(rng)
    # Within a pulse the turn is slight, so each scatterer's echo is a power series in frequency.
    angles = rate_rad_s * radar.times_s[:, None]
    ranges_m = y * np.cos(angles) - x * np.sin(angles)
    sweep_m = -x * rate_rad_s * radar.step_interval_s
    step_hz = radar.bandwidth_hz / radar.cells
    factor = np.exp(-4j * np.pi / C * (step_hz * ranges_m + radar.carrier_hz * sweep_m))
    each = amplitudes * np.exp(-4j * np.pi / C * radar.frequencies_hz[0] * ranges_m)
    still = np.empty((radar.pulses, radar.cells), complex)
    for column in still.T:
        column[:] = each.sum(axis=1)
        each *= factor
    return moving(still, radar, rng, **motion)


def moving(still, radar, rng, *, path=(6, 1.5), jitter_m=0.0, sway=(0, 0), snr_db=10.0):
    """`path` holds the coefficients of t, t^2, ..., and `sway` is (metres, hertz)."""
    times_s = radar.sample_times_s
    range_m = np.polynomial.polynomial.polyval(times_s, [0, *path])
    range_m += sway[0] * np.sin(2 * np.pi * sway[1] * times_s)
    range_m += rng.normal(0, jitter_m, (radar.pulses, 1))
    clean = still * radar.echo(range_m)
    sigma = np.sqrt(np.mean(np.abs(clean) ** 2) * 10 ** (-snr_db / 10))
    history = PhaseHistory(
        clean + sigma * noise(rng, clean.shape),
        radar.frequencies_hz,
        radar.times_s,
        reference_range_m=2000.0,
        step_interval_s=radar.step_interval_s,
    )
    return Scene(history, clean, still, range_m[:, radar.cells // 2])


def wild_path(rng):
    """Near the fourth-order motion of Zhang et al., each term of either sign."""
    return np.array([13, 5, 10, 30]) * rng.uniform(0.7, 1.1, 4) * rng.choice([-1, 1], 4)


def faint_jet(seed, snr_db, radar=C_BAND):
    path = wild_path(np.random.default_rng([seed, 1]))
    return scene(seed, radar=radar, rate_rad_s=0.02, path=path, snr_db=snr_db)


def faint_yak42(folder, seed, snr_db):
    """128 measured pulses, with motion and noise added."""
    profiles = io.loadmat(folder / "yak42" / "Yak42.mat")["y"].T[: C_BAND.pulses]
    rng = np.random.default_rng(seed)
    still = fft.fft(fft.ifftshift(profiles, 1))
    return moving(still, C_BAND, rng, path=wild_path(rng), snr_db=snr_db)


def residual_rad(phasors):
    """The RMS of their phase about a straight line, which would only shift the image."""
    steps = phasors[1:] * phasors[:-1].conj()
    phase = np.angle(steps * steps.sum().conj()).cumsum()
    return float(signal.detrend(phase).std())


def noise(rng, shape):
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def noise_alone(radar, seed=0):
    samples = noise(np.random.default_rng(seed), (radar.pulses, radar.cells))
    return PhaseHistory(samples, radar.frequencies_hz, radar.times_s)


def jittering(seed=0, **options):
    """Aligned in range, but with a phase that is random from pulse to pulse."""
    return scene(seed, path=(0,), jitter_m=0.005, **options)


def with_bursts(moving, pulses):
    """With these pulses drowned in interference."""
    burst = np.zeros(moving.clean.shape, complex)
    burst[pulses] = noise(np.random.default_rng(0), burst[pulses].shape)
    return moving.plus(6 * np.sqrt(np.mean(np.abs(moving.clean) ** 2)) * burst)


def calls(monkeypatch, owner, name):
    """A list that gains the positional arguments of each call to `owner.name`."""
    usual, seen = getattr(owner, name), []

    def recorded(*arguments, **options):
        seen.append(arguments)
        return usual(*arguments, **options)

    monkeypatch.setattr(owner, name, recorded)
    return seen


def slope_ratio(cost, at, step):
    """The slope that `cost` states, along its own gradient, over that from finite differences."""
    gradient = cost(at)[1]
    change = step * gradient / np.linalg.norm(gradient)
    return 2 * gradient @ change / (cost(at + change)[0] - cost(at - change)[0])


def sea(rng, radar, *, shape=0.5, doppler_hz=25.0, spread_hz=20.0):
    """K-distributed clutter of unit power, whose spikes stay in their range cells."""
    doppler = fft.fftfreq(radar.pulses, 1 / radar.prf_hz)[:, None]
    spectrum = np.exp(-(((doppler - doppler_hz) / spread_hz) ** 2) / 4)
    speckle = fft.ifft(spectrum * noise(rng, (radar.pulses, radar.cells)), axis=0)
    samples = fft.fft(speckle * np.sqrt(rng.gamma(shape, size=radar.cells)))
    return samples / np.sqrt(np.mean(np.abs(samples) ** 2))
