"""The phase history: where every waveform and importer ends, and every method starts."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._constants import SPEED_OF_LIGHT_M_S
from .._numerics import ComplexArray, FloatArray, phasor
from ._mask import Mask

# An axis counts as even to this share of its step, which costs 3 mrad at the edge of an image.
EVEN_TO = 1e-3


@dataclass(frozen=True, eq=False)
class PhaseHistory:
    """Echoes by pulse and radio frequency.

    A scatterer at range r adds `a * exp(-4j*pi*f*(r - reference_range_m)/c)`.

    Attributes:
        samples: complex64, shape (pulses, frequencies).
        frequencies_hz: Absolute, rising and evenly spaced.
        times_s: When each pulse passes its middle frequency. Rising, from any origin, and may
            have gaps.
        reference_range_m: The range whose echo has zero phase.
        step_interval_s: Time from one frequency sample to the next within a pulse. Zero for a
            pulsed radar, negative for a falling sweep.
        angles_rad: The aspect at each pulse, where it is known. At angle t the point (x, y) of
            the target lies `y*cos(t) - x*sin(t)` beyond the centre of rotation.
        range_wraps: Whether an echo from beyond the range window shows at its other end, as it
            does in samples at separate frequencies. False after a range gate or a beat filter.
        mask: What was blanked, by `mask_samples` or a cleaning step. None where nothing was.

    Raises:
        ValueError: A shape does not fit, a value is not finite, or an axis does not rise.
    """

    samples: ComplexArray
    frequencies_hz: FloatArray
    times_s: FloatArray
    reference_range_m: float = 0.0
    step_interval_s: float = 0.0
    angles_rad: FloatArray | None = None
    range_wraps: bool = True
    mask: Mask | None = None

    def __post_init__(self) -> None:
        samples = _checked_samples(self.samples)
        pulses, count = samples.shape
        checked = {
            "samples": samples,
            "frequencies_hz": _even(_rising("frequencies_hz", self.frequencies_hz, count)),
            "times_s": _rising("times_s", self.times_s, pulses),
            "reference_range_m": float(_finite("reference_range_m", self.reference_range_m, ())),
            "step_interval_s": float(_finite("step_interval_s", self.step_interval_s, ())),
        }
        if self.angles_rad is not None:
            checked["angles_rad"] = _finite("angles_rad", self.angles_rad, (pulses,))
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def pulses(self) -> int:
        return len(self.times_s)

    @property
    def carrier_hz(self) -> float:
        """The frequency of sample `count // 2`."""
        return float(self.frequencies_hz[len(self.frequencies_hz) // 2])

    @property
    def wavelength_m(self) -> float:
        return SPEED_OF_LIGHT_M_S / self.carrier_hz

    @property
    def frequency_step_hz(self) -> float:
        return float(np.ptp(self.frequencies_hz)) / (len(self.frequencies_hz) - 1)

    @property
    def range_window_m(self) -> float:
        """The distance after which ranges repeat."""
        return SPEED_OF_LIGHT_M_S / (2 * self.frequency_step_hz)

    @property
    def range_cell_m(self) -> float:
        """Range resolution without a window."""
        return self.range_window_m / len(self.frequencies_hz)

    @property
    def pulse_interval_s(self) -> float:
        """The usual time between pulses, whatever gaps there are; 1 for a single pulse."""
        return float(np.median(np.diff(self.times_s))) if self.pulses > 1 else 1.0

    @property
    def missing(self) -> NDArray[np.bool_]:
        """True for each sample that the mask says was not measured, in the shape of `samples`."""
        if self.mask is None:
            return np.zeros(self.samples.shape, bool)
        return self.mask.at(self.times_s, self.frequencies_hz)

    def select(self, pulses: slice) -> PhaseHistory:
        """Take some of the pulses.

        Args:
            pulses: Which of them, by index.

        Returns:
            A history that shares their samples with this one.

        Raises:
            ValueError: The slice is empty, or runs backwards.
        """
        angles = None if self.angles_rad is None else self.angles_rad[pulses]
        return replace(
            self, samples=self.samples[pulses], times_s=self.times_s[pulses], angles_rad=angles
        )


def round_trip_s(range_m: float) -> float:
    return 2 * range_m / SPEED_OF_LIGHT_M_S


def shift_in_range(history: PhaseHistory, range_m: FloatArray) -> PhaseHistory:
    """Move each pulse's echo away by `range_m`, envelope and phase together.

    Args:
        history: The echoes.
        range_m: In metres, shape (pulses,), or (pulses, frequencies) for motion within a pulse.

    Returns:
        The shifted history, on the same axes.

    Raises:
        ValueError: `range_m` has another shape, or is not finite.
    """
    delay_s = np.reshape(range_m, (history.pulses, -1)).astype(float) * (2 / SPEED_OF_LIGHT_M_S)
    return replace(history, samples=history.samples * phasor(-history.frequencies_hz * delay_s))


def mask_samples(history: PhaseHistory, spoilt: ArrayLike) -> PhaseHistory:
    """Blank samples that are missing or spoilt, and add them to the history's mask.

    `image_target` and `estimate_missing` then estimate what was there.

    Args:
        history: The echoes.
        spoilt: True for each such sample, shape (pulses, frequencies). Shape (pulses, 1) stands for
            whole pulses, and (1, frequencies) for whole frequencies.

    Returns:
        The history with zeros there.

    Raises:
        ValueError: `spoilt` has another shape, or is not boolean.
    """
    spoilt, shape = np.asarray(spoilt), history.samples.shape
    if spoilt.dtype != bool or spoilt.shape not in (shape, (shape[0], 1), (1, shape[1])):
        raise ValueError(
            f"spoilt must be boolean, of shape {shape}, {(shape[0], 1)} or {(1, shape[1])}, "
            f"not {spoilt.dtype} of shape {spoilt.shape}"
        )
    notch_hz = history.mask.notch_hz if history.mask else 0.0
    mask = Mask(history.missing | spoilt, history.times_s, history.frequencies_hz, notch_hz)
    return replace(history, samples=history.samples * ~spoilt, mask=mask)


def _checked_samples(values: ArrayLike) -> ComplexArray:
    with np.errstate(over="ignore"):
        samples = np.ascontiguousarray(values, np.complex64)
    if samples.ndim != 2 or samples.shape[0] < 1 or samples.shape[1] < 2:
        raise ValueError(
            "samples must be [pulse, frequency] with at least one pulse and two frequencies, "
            f"not {'empty, ' * (samples.size == 0)}of shape {samples.shape}"
        )
    if not np.isfinite(samples.view(np.float32)).all():
        bad = np.argwhere(~np.isfinite(samples))
        raise ValueError(
            f"samples hold {len(bad)} NaN or infinite values, the first at pulse {bad[0, 0]}, "
            f"frequency {bad[0, 1]}; set them to zero to blank them"
        )
    return samples


def _finite(name: str, values: ArrayLike, shape: tuple[int, ...]) -> FloatArray:
    array = np.asarray(values, float)
    if array.shape != shape:
        raise ValueError(f"{name} must have shape {shape} to match the samples, not {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, but holds NaN or infinity")
    return array


def _rising(name: str, values: ArrayLike, count: int) -> FloatArray:
    axis = _finite(name, values, (count,))
    if len(falls := np.flatnonzero(np.diff(axis) <= 0)):
        at = falls[0]
        raise ValueError(
            f"{name} must rise, but {axis[at + 1]:.9g} follows {axis[at]:.9g} at index {at + 1}"
        )
    return axis


def _even(frequencies_hz: FloatArray) -> FloatArray:
    """Check that the frequencies are absolute, and even but for float32 rounding."""
    first, last = frequencies_hz[[0, -1]]
    if first <= 0:
        raise ValueError(f"frequencies_hz must be absolute (above zero), but start at {first:.9g}")
    line, step = np.linspace(first, last, len(frequencies_hz), retstep=True)
    worst = np.abs(frequencies_hz - line).max()
    if worst > max(2 * np.finfo(np.float32).eps * last, EVEN_TO * step):
        raise ValueError(
            f"frequencies_hz must be evenly spaced, but stray {worst:.3g} Hz "
            f"from steps of {step:.6g} Hz"
        )
    return frequencies_hz
