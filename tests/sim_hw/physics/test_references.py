"""Reference targets, measured through the whole simulated radar."""

import numpy as np
import pytest

from sim_hw._physics._references import mie

from .rig import CARRIER_HZ, C, iq, quiet, slow_dwell

WAVELENGTH_M = C / CARRIER_HZ


def amplitude_m(shape, size_m):
    """Against a point of one square metre in the same place. The mixer's conjugate is undone."""
    target, point = (
        iq(quiet(scene | {"range_m": 5}), slow_dwell([0]))[0, 0]
        for scene in ({"shape": shape, "size_m": size_m}, {"shape": "point"})
    )
    return np.conj(target / point)


def sphere(ka):
    """Over the root of the sphere's silhouette."""
    radius_m = ka * WAVELENGTH_M / (2 * np.pi)
    return amplitude_m("sphere", 2 * radius_m) / (np.sqrt(np.pi) * radius_m)


@pytest.mark.parametrize("ka", [0.02, 0.1])
def test_a_small_sphere_obeys_rayleigh(ka):
    assert abs(sphere(ka)) ** 2 == pytest.approx(9 * ka**4, rel=3e-3)


# Backscatter efficiencies of a conducting sphere from Scott Prahl's miepython 3.3.0. The second to
# fourth are the first maximum (+5.6 dB), the first minimum (-5.5 dB) and the second maximum.
@pytest.mark.parametrize(
    ("ka", "efficiency"),
    [
        (0.5, 0.5295),
        (1.028, 3.6555),
        (1.743, 0.2849),
        (2.335, 1.9699),
        (5, 1.1689),
        (10, 0.9291),
        (30, 1.0161),
        (100, 0.9990),
    ],
)
def test_a_sphere_resonates(ka, efficiency):
    assert abs(sphere(ka)) ** 2 == pytest.approx(efficiency, rel=1e-3)


def test_a_large_sphere_is_a_mirror_at_its_near_pole():
    assert sphere(400) == pytest.approx(-np.exp(2j * 400), abs=5e-3)


def test_the_series_takes_small_and_large_spheres_together():
    assert abs(mie(np.array([1e-3, 2000]))) ** 2 == pytest.approx([9e-12, 1], rel=1e-3, abs=0)


@pytest.mark.parametrize(("shape", "factor"), [("trihedral", 4 * np.pi / 3), ("plate", 4 * np.pi)])
def test_flat_faces_follow_physical_optics(shape, factor):
    rcs_m2 = abs(amplitude_m(shape, 0.2)) ** 2
    assert rcs_m2 == pytest.approx(factor * 0.2**4 / WAVELENGTH_M**2, rel=1e-3)
