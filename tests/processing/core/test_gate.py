import numpy as np
import pytest

from processing import crop_range, formers

from ..rotating import observe, peak_near, radar


@pytest.mark.parametrize("gate_m", [(4004, 4011), (4002.2, 4015)])
def test_cropping_keeps_amplitude_and_place(gate_m):
    history = observe(radar(step_interval_s=3e-5), lambda _, t: 4007.3 - 0.2 * t, [None], 2.0)
    cropped = crop_range(history, *gate_m)
    assert cropped.range_window_m == pytest.approx(np.ptp(gate_m), abs=history.range_cell_m)
    whole, part = (
        peak_near(formers.range_doppler(each, oversample=4).image, 12.7, 4007.3, axis="doppler_hz")
        for each in (history, cropped)
    )
    assert part == pytest.approx(whole, abs=0.03)


@pytest.mark.parametrize(
    ("gate_m", "words"), [((10, 20), "misses the data"), ((4005, 4001), "near to far")]
)
def test_a_bad_gate_is_named(gate_m, words):
    with pytest.raises(ValueError, match=words):
        crop_range(radar(), *gate_m)
