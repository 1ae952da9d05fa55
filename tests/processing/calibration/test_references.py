import numpy as np
import pytest

from processing.calibration import Reference

C = 299_792_458.0


def normalised(ka):
    """A sphere's cross-section over its outline's area."""
    return Reference("sphere", 2.0, 10.0).rcs_m2(np.asarray(ka) * C / (2 * np.pi)) / np.pi


RESONANCES = {0.5: 0.5295, 1.028: 3.6555, 1.743: 0.2849, 2.335: 1.9699, 5: 1.1689, 10: 0.9291}


@pytest.mark.parametrize(
    ("ka", "s1"),
    [
        (0.099, 4.77373e-7 + 1.45416e-3j),
        (0.101, 5.37209e-7 + 1.54399e-3j),
        (100, 43.5251 + 24.5587j),
    ],
)
def test_the_sphere_matches_wiscombe(ka, s1):
    assert normalised(ka) == pytest.approx(abs(2 * s1 / ka) ** 2, rel=5e-5)


def test_a_small_sphere_follows_rayleigh():
    assert normalised([1e-3, 1e-2]) == pytest.approx([9e-12, 9e-8], rel=1e-4)


def test_the_resonances_match_miepython():
    assert normalised(list(RESONANCES)) == pytest.approx(list(RESONANCES.values()), rel=1e-3)


@pytest.mark.parametrize("ka", [200, 3000])
def test_a_large_sphere_is_a_mirror_at_its_near_pole(ka):
    amplitude_m = Reference("sphere", 2.0, 10.0).amplitude_m(ka * C / (2 * np.pi))
    assert amplitude_m / np.sqrt(np.pi) == pytest.approx(
        -np.exp(2j * ka) * (1 + 0.5j / ka), abs=1e-3
    )


def test_a_plate_is_three_times_a_trihedral_of_its_edge():
    plate, corner = (
        Reference(shape, 1.0, 10.0).rcs_m2(C / 0.03) for shape in ("plate", "trihedral")
    )
    assert plate == pytest.approx(13_963, abs=1)
    assert corner == pytest.approx(4654, abs=1)


@pytest.mark.parametrize(
    ("values", "named"),
    [(("cube", 1, 5), "shape"), (("plate", 0, 5), "size_m"), (("plate", 1, np.nan), "range_m")],
)
def test_a_reference_that_cannot_be_is_refused(values, named):
    with pytest.raises(ValueError, match=named):
        Reference(*values)
