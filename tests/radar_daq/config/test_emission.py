import numpy as np
import pytest

from radar_daq import RadarDaqError, load_config
from radar_daq._config import example_path, make_plan, with_settings

KEY = "generator.permitted_bands_hz"


def ship(bands):
    """Its sweep covers 9.75 to 10.25 GHz."""
    changes = {"waveform.carrier_hz": "10 GHz", "waveform.bandwidth_hz": "500 MHz", KEY: bands}
    return load_config(example_path("ship"), changes)


@pytest.mark.parametrize(
    "bands",
    [
        None,
        [["9.7 GHz", "10.3 GHz"]],
        [[10e9, 11e9], [5e9, 6e9], [9e9, 10e9]],
    ],
)
def test_a_waveform_within_the_permitted_bands_is_planned(bands):
    assert make_plan(ship(bands)).emission.high_hz == pytest.approx(10.25e9, abs=1e5)


@pytest.mark.parametrize(
    "bands",
    [
        [],
        [[9.8e9, 11e9]],
        [[9e9, 10.2e9]],
        [[9.75e9, 10.25e9]],  # the sweep, without its skirts
        [[9e9, 9.99e9], [10.01e9, 11e9]],
    ],
)
def test_all_of_the_occupied_band_must_be_permitted(bands):
    with pytest.raises(RadarDaqError, match=r"occupies 9.749\d+ GHz to 10.250\d+ GHz"):
        make_plan(ship(bands))


@pytest.mark.parametrize(
    "bands", [["9 GHz", "11 GHz"], [[11e9, 9e9]], [[9e9]], [[9e9, 1e10, 2e10]]]
)
def test_a_band_needs_its_two_edges_in_order(bands):
    with pytest.raises(RadarDaqError, match="lower and upper edge"):
        ship(bands)


@pytest.mark.parametrize(("bandwidth_hz", "refused"), [(70e6, False), (100e6, True)])
def test_the_images_of_a_slow_awg_count_once_they_hold_half_a_percent(bandwidth_hz, refused):
    changes = {"awg.sample_rate_hz": 625e6, "waveform.bandwidth_hz": bandwidth_hz}
    assert (make_plan(ship(None).changed(changes)).emission.high_hz == 11e9) == refused


def test_the_bands_outlast_a_change_of_settings_and_a_round_trip():
    config = with_settings(ship([["9.7 GHz", "10.3 GHz"]]), {"waveform.carrier_hz": "10.1 GHz"})
    assert "permitted_bands_hz" in config.to_toml()
    with pytest.raises(RadarDaqError, match=r"not within .* \(9.7 GHz to 10.3 GHz\)"):
        make_plan(config)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("flyby", {"waveform.bandwidth_hz": 20e6, "waveform.pulse_s": 1e-6}),
        ("ship", {"waveform.bandwidth_hz": 1e6}),
        ("airliner", {"waveform.steps": 4}),
    ],
)
def test_the_occupied_band_holds_99_percent_of_what_the_awg_plays(name, changes):
    plan = make_plan(load_config(example_path(name), changes))
    iq = plan.design.synthesise()[0]
    power = np.abs(np.fft.fft(iq)) ** 2
    at_hz = plan.generator.carrier_hz + np.fft.fftfreq(len(iq), 1 / plan.awg.sample_rate_hz)
    inside = (plan.emission.low_hz <= at_hz) & (at_hz <= plan.emission.high_hz)
    assert power[inside].sum() > 0.99 * power.sum()
