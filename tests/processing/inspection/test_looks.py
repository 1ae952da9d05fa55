"""Sub-aperture looks at scatterers whose drift is known."""

from dataclasses import replace

import numpy as np
import pytest

from processing._inspection import Levels, Looks

from ..grid import POINTS, plain, still

SLOW = np.linspace(-1, 1, 128)[:, None]


def looks(samples, oversample=2):
    pixels = plain(replace(still(), samples=samples), oversample=oversample).image.pixels
    return Looks.of(pixels, Levels.of(pixels), np.full(2, oversample))


@pytest.mark.parametrize("oversample", [2, 5])
def test_a_point_in_focus_is_wider_in_the_middle_look(oversample):
    seen = looks(still(snr_db=70).samples, oversample)
    assert seen.shortening_nats() == pytest.approx(-np.log(np.hypot(1, 2**0.5 / 0.58)), abs=0.06)
    assert seen.moved_share(0.9, 0.05) == 0


@pytest.mark.parametrize("order", [2, 3, 4])
def test_a_phase_error_of_any_order_makes_the_middle_look_the_sharper(order):
    assert looks(still().samples * np.exp(40j * SLOW**order)).shortening_nats() > 0


def test_a_drifting_point_moves_with_its_share_of_the_energy():
    drifting = still([(-30, 44)], 2.0, snr_db=200).samples * np.exp(20j * SLOW**2)
    share = looks(still().samples + drifting).moved_share(0.4, 0.05)
    assert share == pytest.approx(4 / (4 + len(POINTS)), abs=0.03)


def test_a_flash_in_one_look_has_not_moved():
    flash = still([(-30, 44)], 8.0, snr_db=200).samples * np.exp(-(((SLOW - 0.5) / 0.1) ** 2))
    assert looks(still().samples + flash).moved_share(0.4, 0.05) == 0
