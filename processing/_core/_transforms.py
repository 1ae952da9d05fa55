"""Fourier transforms over frequency and slow time, onto axes that start anywhere."""

from dataclasses import dataclass

import finufft
import numpy as np
from scipy import fft

from .._numerics import ComplexArray, FloatArray, phasor
from ._history import EVEN_TO

_THREADED_POINTS = 2**19  # on fewer, starting threads costs more than they save
_DOPPLER_ERROR = 1e-4  # of a transform over uneven times, relative to the peak: -80 dB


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


def workers(points: int) -> int:
    """`scipy.fft`'s workers for so many points: -1 is all of them."""
    return -1 if points >= _THREADED_POINTS else 1


def nufft_options(error: float, longest_axis: int, points: int) -> dict[str, float]:
    """finufft's options for a relative `error`, or the least that float32 allows on that axis."""
    return {
        "eps": max(error, float(np.finfo(np.float32).eps) * longest_axis),
        "upsampfac": 1.25,  # the smaller of finufft's two grids
        "spread_sort": 0,  # the points come in order
        "nthreads": max(workers(points), 0),
    }


def nufft_points(turns: FloatArray) -> FloatArray:
    """Points for finufft: float32 radians, within half a turn of zero."""
    return ((turns - np.rint(turns)) * (2 * np.pi)).astype(np.float32)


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
    even = np.abs(slots - nearest).max() < EVEN_TO and np.all(np.diff(nearest) > 0)
    if even and np.ptp(nearest) < axis.count:
        padded = np.zeros((axis.count, samples.shape[1]), np.complex64)
        padded[nearest] = samples * phasor(-times_s * axis.first * axis.step)[:, None]
        return fft.fft(padded, axis=0, overwrite_x=True, workers=workers(padded.size))
    columns = np.multiply(samples.T, phasor(-times_s * axis.middle), order="C")
    points = nufft_points(times_s * axis.step)
    options = nufft_options(_DOPPLER_ERROR, axis.count, samples.size)
    return finufft.nufft1d1(points, columns, axis.count, isign=-1, **options).T
