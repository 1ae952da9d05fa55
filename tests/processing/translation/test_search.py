import numpy as np
import pytest

from processing._translation import Aperture, Bounds
from processing._translation._radon_fourier import RadonFourier
from processing._translation._search import beam_search

from ..translating import C_BAND, SMALL_C_BAND, Radar, calls, faint_jet, noise_alone, scene

LONG = Radar(5.52e9, 150e6, 64, 100.0, 128)


def finds(moving):
    """Whether the best path is near enough to the truth for the optimiser to finish."""
    aperture = Aperture.of(moving.history)
    return moving.excess(aperture.motion(beam_search(aperture, Bounds(), 40)[0])) < 0.7


def test_it_finds_most_wild_paths_at_minus_13_db():
    assert sum(finds(faint_jet(seed, -13, LONG)) for seed in range(14)) >= 9


@pytest.mark.parametrize(
    ("radar", "path"),
    [
        pytest.param(
            Radar(pulses=32, cells=64, prf_hz=400.0, bandwidth_hz=150e6), (330,), id="speed"
        ),
        pytest.param(SMALL_C_BAND, (0, 48 / 2), id="acceleration"),
        pytest.param(SMALL_C_BAND, (0, 0, 145 / 6, 950 / 24), id="jerk and snap"),
    ],
)
def test_it_reaches_the_limits_of_an_aircraft(radar, path):
    snr_db = 25 - 10 * np.log10(radar.pulses * radar.cells)  # 25 dB over the whole dwell
    assert all(finds(scene(seed, radar=radar, path=path, snr_db=snr_db)) for seed in range(2))


def test_a_satellite_in_low_orbit_may_be_searched_for():
    aperture = Aperture.of(noise_alone(Radar(pulses=200, cells=16)))
    assert Bounds(7800).coefficients(aperture)[0] == 7800


def test_the_prior_keeps_a_gentle_path_among_the_wild_ones_of_the_noise():
    """It saves about one such target in ten. This seed was found to need it at full strength."""
    assert finds(scene(26, radar=SMALL_C_BAND, path=(4, 0.5), snr_db=-16))


def test_it_costs_about_a_thousand_images(monkeypatch):
    """One image for each path that the dwell resolves would be billions."""
    scored = calls(monkeypatch, RadonFourier, "_scores")
    history = noise_alone(C_BAND)
    beam_search(Aperture.of(history), Bounds(), 40)
    samples = sum(np.broadcast(rows, factors).size for _, rows, factors, _ in scored)
    assert samples < 1150 * history.samples.size


@pytest.mark.parametrize(
    "radar",
    [
        pytest.param(Radar(220e9, 12e9, 256, 10.0, 16), id="slow, with a fine and wide window"),
        pytest.param(Radar(10e9, 2e9, 1024, 100.0, 32), id="many walks"),
        pytest.param(Radar(94e9, 50e6, 32, 1000.0, 256), id="many phases"),
    ],
)
def test_the_first_grids_stay_affordable(monkeypatch, radar):
    walked = calls(monkeypatch, RadonFourier, "walk_power")
    phased = calls(monkeypatch, RadonFourier, "carrier")
    beam_search(Aperture.of(noise_alone(radar)), Bounds(), 1)
    _, walks, part = walked[0]
    assert len(walks) * (part.stop - part.start) * 2 * radar.cells < 5e8
    assert len(phased[0][1]) < 2000


def test_it_finds_most_faint_paths_whose_snap_is_near_the_limit():
    paths = [(0, 0, 0, sign * 950 / 24) for sign in (1, -1)]
    scenes = (scene(seed, radar=LONG, path=paths[seed % 2], snr_db=-13) for seed in range(10))
    assert sum(map(finds, scenes)) >= 7
