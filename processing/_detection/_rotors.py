"""The range cells of propellers and rotors, whose echo is spread over all Dopplers."""

import numpy as np
from scipy import fft

from .._constants import MIN_PULSES
from .._numerics import TINY, ComplexArray, FloatArray, phasor, power, taper, unit_power

# A spectrum of so many pulses leaves room beside a body's main lobes, yet merges a rotor's lines.
_BLOCK_PULSES = 2 * MIN_PULSES
_MAX_BLOCKS = 6  # spread over the dwell, so that a long one costs no more
_QUIET_SHARE = 0.25  # of the Doppler bins, and of the range cells: a body may take all the rest
_MIN_RISE = 2.5  # over the noise's floor, which scatters by a quarter from cell to cell
_ROTOR_RISE = 2 * _MIN_RISE  # bursts of interference scatter the floors twice as far
# Of a cell's echo, a rotor has more than the first share in the floor, and a body less than the
# second. They lie so far apart that no error of phase puts cells on both sides.
_ROTOR_SHARE, _BODY_SHARE = 0.5, 0.125
_MIN_BODY_CELLS = 4  # more than the main lobe of one scatterer
_MINOR_SHARE = 0.1  # of the echo's energy: a rotor with less leads no search astray


def without_rotors(samples: ComplexArray) -> ComplexArray | None:
    """Aligned samples [pulse, frequency], with each rotor's cells turned down below the noise.

    The pulses may have any phase. None unless some cells hold a rotor and others the body alone.
    """
    if (blocks := min(len(samples) // _BLOCK_PULSES, _MAX_BLOCKS)) < 2:
        return None
    # Without a taper, a rotor's range sidelobes would cover the body.
    window = taper("taylor", np.arange(samples.shape[1], dtype=float))
    starts = np.linspace(0, len(samples) - _BLOCK_PULSES, blocks).astype(np.intp)
    rows = unit_power(samples[starts[:, None] + np.arange(_BLOCK_PULSES)]) * window
    levels, floors = _levels_and_floors(fft.ifft(rows, norm="ortho", overwrite_x=True))

    noise = float(np.quantile(floors, _QUIET_SHARE))
    echo, spread = levels - noise, floors - noise
    rotor = (floors > _ROTOR_RISE * noise) & (spread > _ROTOR_SHARE * echo)
    body = (levels > _MIN_RISE * noise) & (spread < _BODY_SHARE * echo)
    if spread[rotor].sum() < _MINOR_SHARE * echo.sum() or body.sum() < _MIN_BODY_CELLS:
        return None
    allowed = _MIN_RISE * max(noise, float(np.median(floors[body])))
    weights = np.where(body, 1, allowed / np.maximum(floors, allowed)).astype(np.float32)
    return _without_flashes(fft.fft(fft.ifft(samples * window) * weights) / window)


def _without_flashes(samples: ComplexArray) -> ComplexArray:
    """With the pulses turned down in which a blade stands square to the beam, and flashes."""
    scaled = unit_power(samples)
    energies = np.vecdot(scaled, scaled).real[..., None]
    allowed = _MIN_RISE * float(np.median(energies[energies > 0]))
    scaled *= np.sqrt(allowed / np.maximum(energies, allowed))
    return scaled


def _levels_and_floors(profiles: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Of [block, pulse, cell]: each cell's power, and the part of it that is flat in Doppler."""
    levels = power(profiles).mean(axis=(0, 1)) + TINY
    # Each cell with an echo has one vote on the pulses' phase, so a few bright ones cannot lead.
    votes = np.maximum(1 - np.quantile(levels, _QUIET_SHARE) / levels, 0) ** 2 / levels
    steps = np.vecdot(profiles[:, :-1], profiles[:, 1:] * votes.astype(np.float32))
    turns = np.cumsum(np.pad(np.angle(steps), [(0, 0), (1, 0)]), axis=1) / (-2 * np.pi)
    window = taper("hann", np.arange(_BLOCK_PULSES, dtype=float))
    factors = phasor(turns) * (window / np.linalg.norm(window))
    spectra = np.sort(power(fft.fft(profiles * factors[..., None], axis=1)), axis=1)
    quiet = spectra[:, int(_QUIET_SHARE * _BLOCK_PULSES) - 1].mean(axis=0)
    return levels, quiet / -np.log(1 - _QUIET_SHARE) + TINY
