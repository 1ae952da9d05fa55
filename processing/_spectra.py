"""Fourier transforms over frequency and slow time, onto axes that start anywhere."""

from dataclasses import dataclass, replace

import finufft
import numpy as np
from scipy import fft

from ._arrays import ComplexArray, FloatArray, phasor
from ._history import PhaseHistory
from ._windows import Window, taper

MOST_PIXELS = 2**27
# Threads cost more than they save on less work than this.
_THREADED_SIZE = 2**19
# Angles closer than this share of the mean step count as one.
_SAME_ANGLE = 0.2


@dataclass(frozen=True)
class Axis:
    """`count` even steps through one `period`, from step number `first`."""

    period: float
    count: int
    first: int

    @property
    def step(self) -> float:
        return self.period / self.count

    @property
    def values(self) -> FloatArray:
        return (self.first + np.arange(self.count)) * self.step

    @property
    def middle(self) -> float:
        return (self.first + self.count // 2) * self.step


@dataclass(frozen=True, eq=False)
class Dwell:
    """Slow time: `times_s` from mid-dwell, within `slots` pulse intervals, gaps included."""

    times_s: FloatArray
    interval_s: float
    slots: int

    @classmethod
    def of(cls, history: PhaseHistory) -> "Dwell":
        """Refuses gaps that would not fit in memory."""
        dwell = cls.unchecked(history)
        if dwell.slots * len(history.frequencies_hz) > max(MOST_PIXELS // 4, history.samples.size):
            raise ValueError(
                f"{history.pulses} pulses {dwell.interval_s:.3g} s apart lie scattered over "
                f"{dwell.seconds:.6g} s, too long for one image; select a stretch without the gaps"
            )
        return dwell

    @classmethod
    def unchecked(cls, history: PhaseHistory) -> "Dwell":
        elapsed_s = history.times_s - history.times_s[0]
        steps = int(np.rint(np.diff(elapsed_s) / history.pulse_interval_s).sum())
        interval_s = float(elapsed_s[-1]) / steps if steps else history.pulse_interval_s
        return cls(elapsed_s - (steps + 1) // 2 * interval_s, interval_s, steps + 1)

    @property
    def seconds(self) -> float:
        return self.slots * self.interval_s


def sweep_times_s(history: PhaseHistory) -> FloatArray:
    """When each frequency is sampled, from the time of its pulse."""
    count = len(history.frequencies_hz)
    return (np.arange(count) - count // 2) * history.step_interval_s


def workers(size: int) -> int:
    """`scipy.fft`'s workers for so many points: -1 is all of them."""
    return -1 if size >= _THREADED_SIZE else 1


def nufft_options(accuracy: float, longest: int, size: int) -> dict[str, float]:
    """finufft's options for `size` points onto axes of at most `longest` steps.

    It refuses an accuracy that single precision cannot reach on an axis that long.
    """
    return {
        "eps": max(accuracy, 1e-7 * longest),
        "upsampfac": 1.25,
        "spread_sort": 0,  # the points come in order
        "nthreads": max(workers(size), 0),
    }


def weighted(
    history: PhaseHistory, window: Window, along: FloatArray | None = None
) -> ComplexArray:
    """The samples, tapered and scaled so that a coherent sum gives a scatterer's amplitude.

    The slow taper runs over `along`, by default time. Blanked pulses do not count.
    """
    slow = taper(window, history.times_s if along is None else along)
    slow /= slow[_not_blank(history.samples)].sum() or 1
    samples = history.samples * slow[:, None]
    samples *= frequency_weights(history, window)
    return samples


def frequency_weights(history: PhaseHistory, window: Window) -> FloatArray:
    """A taper that sums to 1 over the frequencies that are not blanked."""
    fast = taper(window, history.frequencies_hz)
    return fast / (fast[_not_blank(history.samples.T)].sum() or 1)


def _not_blank(rows: ComplexArray) -> np.typing.NDArray[np.bool_]:
    """Which rows are not all zero. Their first values usually settle it."""
    return first if (first := rows[:, 0] != 0).all() else np.asarray(rows.any(axis=1))


def to_range(samples: ComplexArray, axis: Axis) -> ComplexArray:
    """[row, frequency] to [row, range], with the phase of the middle frequency."""
    count = samples.shape[1]
    middle = count // 2
    ramp = phasor((np.arange(count) - middle) * (axis.first / axis.count))
    padded = np.zeros((len(samples), axis.count), np.complex64)
    np.multiply(samples[:, middle:], ramp[middle:], out=padded[:, : count - middle])
    np.multiply(samples[:, :middle], ramp[:middle], out=padded[:, axis.count - middle :])
    return fft.ifft(padded, norm="forward", overwrite_x=True, workers=workers(padded.size))


def to_doppler(samples: ComplexArray, times_s: FloatArray, axis: Axis) -> ComplexArray:
    """[pulse, column] to [Doppler, column], with the phase of time zero. Times may be uneven."""
    slots = times_s * axis.period
    nearest = np.rint(slots).astype(int)
    even = np.abs(slots - nearest).max() < 1e-3 and np.all(np.diff(nearest) > 0)
    if even and np.ptp(nearest) < axis.count:
        padded = np.zeros((axis.count, samples.shape[1]), np.complex64)
        padded[nearest] = samples * phasor(-times_s * axis.first * axis.step)[:, None]
        return fft.fft(padded, axis=0, overwrite_x=True, workers=workers(padded.size))
    columns = np.multiply(samples.T, phasor(-times_s * axis.middle), order="C")
    angles = radians(times_s * axis.step)
    options = nufft_options(1e-4, axis.count, samples.size)
    return finufft.nufft1d1(angles, columns, axis.count, isign=-1, **options).T


def radians(turns: FloatArray) -> FloatArray:
    """Points for finufft: float32, within half a turn of zero."""
    return ((turns - np.rint(turns)) * (2 * np.pi)).astype(np.float32)


def by_angle(history: PhaseHistory, clock_s: FloatArray) -> PhaseHistory:
    """The pulses as a steady turn would have sent them, at the times `clock_s` of their angles.

    A positioner may stop, pause or turn back. Pulses at one angle are averaged.
    """
    steps_s = np.diff(clock_s)
    if np.allclose(steps_s, np.diff(history.times_s), rtol=0.01, atol=0):
        return history
    order = np.argsort(clock_s, kind="stable")
    clock_s = clock_s[order]
    apart = np.diff(clock_s) > _SAME_ANGLE * np.ptp(clock_s) / len(clock_s)
    starts = np.flatnonzero(np.r_[True, apart])
    counts = np.diff(starts, append=len(order)).astype(np.float32)
    samples = np.add.reduceat(history.samples[order], starts)
    samples /= counts[:, None]
    times_s = np.add.reduceat(clock_s, starts) / counts
    return replace(history, samples=samples, times_s=times_s, angles_rad=None)
