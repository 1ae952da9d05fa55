from dataclasses import replace

import numpy as np
import pytest
from scipy.io import loadmat

from processing import PhaseHistory, focus

from ..rotating import UNTOUCHED


def test_the_gotcha_car_park_is_one_sharp_scene_and_gives_away_its_aperture(measured):
    files = sorted((measured / "gotcha").glob("*.mat"))
    parts = [loadmat(path, simplify_cells=True)["data"] for path in files]
    angles_rad = np.radians(np.hstack([part["th"] for part in parts]))
    samples = np.hstack([part["fp"] for part in parts]).T
    history = PhaseHistory(
        samples, parts[0]["freq"], np.arange(len(samples)) / 100, parts[0]["r0"][0]
    )
    known = focus(replace(history, angles_rad=angles_rad))
    assert known.after.entropy < known.before.entropy - 1.4
    assert known.after.peak_db > known.before.peak_db + 7
    blind = focus(history, former="polar", **UNTOUCHED)
    assert blind.estimates["aspect_change_rad"] == pytest.approx(np.ptp(angles_rad), rel=0.02)
