"""Translational motion: against the printed sub-integer method, fastsar's PGA, and the clock."""

import os
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy import fft, optimize

from processing import PhaseHistory, align, autofocus, focus
from tests.processing import translating as scenes

from .harness import Row, timed

SHIP_RADAR = scenes.Radar(10e9, 500e6, 256, 500.0, 250)


def run() -> Iterator[Row]:
    ship = scenes.scene(target=scenes.trawler, radar=SHIP_RADAR, rate_rad_s=0.05, path=(10,))
    yield _subinteger(ship)
    yield _pga()
    if folder := os.environ.get("RADAR_DAQ_TEST_DATA"):
        yield _yak42(scenes.faint_yak42(Path(folder), 0, -15))
    else:
        print("The Yak-42 is skipped: RADAR_DAQ_TEST_DATA is not set.", file=sys.stderr)


def _yak42(scene: scenes.Scene) -> Row:
    seconds, result = timed(partial(focus, scene.history))
    excess = scene.excess(result.motion)
    limit_s = 2 * scene.history.pulses * scene.history.pulse_interval_s
    return Row(
        "`auto` on the measured Yak-42, with motion and noise added at -15 dB",
        f"{seconds:.2f} s; entropy {excess:+.3f} nats from the original",
        f"under {limit_s:.2f} s, twice the capture",
        seconds < limit_s and excess < 0.1,
    )


def _subinteger(ship: scenes.Scene) -> Row:
    ours_s, ours = timed(partial(align.subinteger, ship.history), 9)
    printed_s, printed_m = timed(partial(_subinteger_as_printed, ship.history), 9)
    ours_mm, printed_mm = (
        1e3 * np.std(range_m - ship.range_m) for range_m in (ours.radial_range_m, printed_m)
    )
    return Row(
        "Sub-integer alignment, 250 x 256",
        f"{ours_s * 1e3:.0f} ms (error {ours_mm:.0f} mm); printed {printed_s * 1e3:.0f} ms "
        f"({printed_mm:.0f} mm): {printed_s / ours_s:.0f} times",
        "25 times the printed method",
        printed_s >= 25 * ours_s,
    )


def _subinteger_as_printed(history: PhaseHistory) -> np.ndarray:
    """Steps 1 to 7 of Muñoz-Ferreras and Pérez-Martínez, with the whole shifts by FFT."""
    cells = history.samples.shape[1]
    ramp = 2j * np.pi * np.arange(cells) / cells

    def shifted(samples: np.ndarray, shift: float) -> np.ndarray:
        return np.abs(fft.ifft(samples * np.exp(ramp * shift)))

    def cost(shift: np.ndarray, samples: np.ndarray) -> float:
        return -reference @ shifted(samples, shift[0])

    reference, shifts = shifted(history.samples[0], 0), [0.0]
    for count, samples in enumerate(history.samples[1:], 2):
        whole = fft.irfft(fft.rfft(shifted(samples, 0)) * fft.rfft(reference).conj()).argmax()
        simplex = {"initial_simplex": [[whole], [whole + 0.5]]}
        best = optimize.minimize(cost, [whole], (samples,), "Nelder-Mead", options=simplex).x[0]
        reference += (shifted(samples, best) - reference) / count
        shifts.append(best)
    return np.unwrap(shifts, period=cells) * history.range_cell_m


def _pga(size: int = 1024) -> Row:
    """Scatterers in speckle, under a smooth phase error. Both run with their defaults.

    The aperture's ends are blank, as fastsar expects of an image.
    """
    from fastsar.autofocus import pga as peer_pga

    rng = np.random.default_rng(0)
    pixels = scenes.noise(rng, (size, size))
    rows, columns = rng.integers(0, size, (2, 400))
    pixels[rows, columns] += 60 * scenes.noise(rng, 400)
    along = np.linspace(-1, 1, size)
    error = np.exp(1j * (20 * along**2 + 8 * along**3 + 2 * np.sin(9 * along)))
    live = np.abs(along) < 0.875
    profiles = (fft.fft(pixels, axis=0) * (live * error)[:, None]).astype(np.complex64)
    radar = scenes.Radar(cells=size, pulses=size)
    history = PhaseHistory(fft.fft(profiles), radar.frequencies_hz, radar.times_s)
    blurred = fft.ifft(fft.ifftshift(profiles, axes=0), axis=0)

    ours_s, ours = timed(partial(autofocus.pga, history), 9)
    peer_s, (_, peer_rad, _) = timed(partial(peer_pga, blurred))
    ours_left, peer_left = (
        scenes.residual_rad((error * correction)[live])
        for correction in (np.vecdot(history.samples, ours.history.samples), np.exp(-1j * peer_rad))
    )
    return Row(
        f"PGA, {size} x {size}",
        f"{ours_s * 1e3:.0f} ms (residual {ours_left:.3f} rad); fastsar {peer_s * 1e3:.0f} ms "
        f"({peer_left:.3f} rad): {peer_s / ours_s:.1f} times",
        "4 times fastsar, residual no worse",
        peer_s >= 4 * ours_s and ours_left <= peer_left,
    )
