"""Image formation: against fastsar, and against Wang's method as printed."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from processing import Image, PhaseHistory, entropy, formers
from tests.processing import as_printed
from tests.processing import rotating as scenes

from .harness import Row, timed

SIZE = 1024
# fastsar cannot reach the edges of the scene, so it forms fewer pixels.
MARGIN = 64


def run() -> Iterator[Row]:
    yield _modified_fourier()
    yield _polar()
    yield _backprojection()


def _modified_fourier() -> Row:
    radar = scenes.radar(10e9, 500e6, 256, 200, 256)
    turn = scenes.turning(lambda t: 0.04 * (t + 0.15 * t**2))
    history = scenes.observe(radar, turn, scenes.scatter(42, 20, seed=1))
    ours_s, ours = timed(lambda: formers.modified_fourier(history, window="none", oversample=1), 9)
    printed_s, (rate, pixels) = timed(lambda: as_printed.wang_as_printed(history))
    found = ours.estimates["relative_chirp_rate_per_s"]
    return Row(
        "Modified Fourier transform with its search, 256 x 256",
        f"{ours_s * 1e3:.0f} ms (chirp rate {found:.3f} /s of 0.3, entropy "
        f"{entropy(ours.image.pixels):.2f}); printed {printed_s * 1e3:.0f} ms ({rate:.3f}, "
        f"{entropy(pixels):.2f}): {printed_s / ours_s:.0f} times",
        "20 times the printed matrix form",
        printed_s >= 20 * ours_s,
    )


def _polar() -> Row:
    history, grid, pixels = _spotlight(distance_m=2e6)
    ours_s, formed = timed(lambda: formers.polar(history, window="none", oversample=1), 9)
    peer_s, peer = timed(_fastsar(history, grid, "pfa"), 9)
    ours = formed.image.pixels
    ours_db, peer_db = (
        20 * np.log10(np.abs(image[pixels])) for image in (ours, np.pad(peer, MARGIN))
    )
    # fastsar's polar format has a gain of its own; the first point lies at the centre.
    peer_db -= peer_db[0]
    worst_db = np.abs(ours_db).max()
    return Row(
        f"Polar format with known angles, {SIZE} x {SIZE}",
        f"{ours_s:.3f} s (peaks within {worst_db:.2f} dB of the truth); fastsar {peer_s:.3f} s "
        f"({np.abs(peer_db).max():.2f} dB): {peer_s / ours_s:.1f} times",
        "4 times fastsar, peaks within 0.2 dB",
        peer_s >= 4 * ours_s and worst_db <= 0.2,
    )


def _backprojection() -> Row:
    history, grid, (rows, columns) = _spotlight(distance_m=1000)
    ours_s, ours = timed(lambda: formers.backprojection(history, window="none", oversample=1))
    peer_s, peer = timed(_fastsar(history, grid, "bp"))
    near = np.r_[rows, rows + 1, rows], np.r_[columns, columns, columns + 1]
    exact = np.abs(
        as_printed.backproject(history, grid.cross_range_m[near[0]], grid.range_m[near[1]])
    )
    ours_db, peer_db = (
        20 * np.log10(np.linalg.norm(np.abs(image[near]) - exact) / np.linalg.norm(exact))
        for image in (ours.image.pixels, np.pad(peer, MARGIN) / history.samples.size)
    )
    return Row(
        f"Backprojection, {SIZE} x {SIZE}",
        f"{ours_s:.2f} s (error {ours_db:.0f} dB against the plain sum); fastsar {peer_s:.2f} s "
        f"({peer_db:.0f} dB): {peer_s / ours_s:.1f} times",
        "as fast as fastsar's exact former, at equal accuracy",
        ours_s <= peer_s and ours_db <= peer_db + 1,
    )


def _spotlight(distance_m: float) -> tuple[PhaseHistory, Image, tuple[np.ndarray, np.ndarray]]:
    """Unit points on pixels over the middle half of a square scene, its grid, and those pixels."""
    radar = scenes.radar(10e9, 1e9, SIZE, 500, SIZE, reference_range_m=distance_m)
    radar = replace(radar, angles_rad=0.05 * scenes.slow_time(radar))
    grid = formers.polar(radar, oversample=1).image
    middle = np.array(grid.pixels.shape) // 2
    rows, columns = (
        (middle + np.vstack([[0, 0], np.rint(scenes.scatter(24, SIZE / 2, 3))])).astype(int).T
    )
    points = np.column_stack([grid.cross_range_m[rows], grid.range_m[columns] - distance_m])
    history = scenes.observe(radar, scenes.turning(lambda t: 0.05 * t, distance_m), points)
    return history, grid, (rows, columns)


def _fastsar(history: PhaseHistory, grid: Image, algorithm: str) -> Callable[[], np.ndarray]:
    """fastsar on our pixels, its set-up done beforehand or kept from the first run."""
    os.environ.update(FASTSAR_PFA_GATHER="0", FASTSAR_PFA_CZT="1")
    import fastsar

    angles = history.angles_rad
    antenna = history.reference_range_m * np.column_stack(
        [np.sin(angles), -np.cos(angles), 0 * angles]
    )
    band = history.frequencies_hz[0], history.frequency_step_hz
    shape = np.subtract(grid.pixels.shape, 2 * MARGIN)
    pixels = *shape, *(axis[1] - axis[0] for axis in (grid.cross_range_m, grid.range_m))
    options = {"backend": "cpu", "window": False}
    if algorithm == "bp":
        former = fastsar.ExactFormer(antenna, *band, SIZE, *pixels, **options)
        return lambda: former(history.samples)
    return lambda: fastsar.form_image(
        history.samples, antenna, *band, *pixels, algorithm="pfa", pfa_guard=2.0, **options
    )
