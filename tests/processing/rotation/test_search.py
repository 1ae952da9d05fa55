import pytest

from processing import formers

from ..rotating import observe, radar, scatter, turning


@pytest.mark.parametrize(("rate", "chirp", "seed"), [(0.12, 0.0, 1), (0.2, 0.7, 2), (0.3, -0.5, 3)])
def test_rate_chirp_and_centre_are_found_within_their_errors(rate, chirp, seed):
    turn = turning(lambda t: rate * (t + chirp / 2 * t**2), 3998.5)
    history = observe(radar(bandwidth_hz=1e9), turn, scatter(24, 9, seed), snr_db=0, seed=seed)
    found = formers.estimate_rotation(history).estimates
    for name, error, truth, most in [
        ("rotation_rate_rad_s", "rotation_rate_error_rad_s", rate, 0.06 * rate),
        ("relative_chirp_rate_per_s", "relative_chirp_rate_error_per_s", chirp, 0.02),
        ("rotation_centre_m", "rotation_centre_error_m", 3998.5, 0.4),
    ]:
        assert abs(found[name] - truth) < 3 * found[error] < 3 * most
