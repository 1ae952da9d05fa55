"""Range profiles from import to image, whichever way their band lies."""

import numpy as np
import pytest
from scipy import fft

from radar_daq import (
    ImportOptions,
    RadarDaqError,
    Recipe,
    import_recording,
    load_history,
    make_image,
    make_movie,
    open_recording,
)
from radar_daq._imaging._band import with_band

from ..scenes import BANDWIDTH_HZ, CARRIER_HZ, CELL_M, PRF_HZ, STILL, echo, mover, noise

pytestmark = pytest.mark.usefixtures("no_pictures")
RADAR = {"carrier_hz": CARRIER_HZ, "bandwidth_hz": BANDWIDTH_HZ, "prf_hz": PRF_HZ, "pulse_axis": 0}


@pytest.fixture
def imported(tmp_path):
    def imported(spectra, centred, **options):
        rows = fft.fftshift(fft.ifft(fft.ifftshift(spectra, 1) if centred else spectra), 1)
        np.save(tmp_path / "p.npy", rows)
        options = ImportOptions(**{"domain": "range", **RADAR, **options})
        return import_recording(tmp_path / "p.npy", tmp_path / "r.h5", options).path

    return imported


def band_note(path, **overrides):
    recipe = Recipe(**STILL, overrides=overrides)
    notes = make_image(path, path.with_name("i.h5"), recipe, overwrite=True).notes
    return " ".join(note for note in notes if "spectrum" in note or "baseband" in note)


@pytest.mark.parametrize("cells", [63, 64])
@pytest.mark.parametrize("falling", [False, True])
@pytest.mark.parametrize(("centred", "place"), [(False, "start at bin 0"), (True, "be centred")])
def test_either_form_gives_back_the_frequency_samples(imported, cells, falling, centred, place):
    spectra = mover(cells=cells)
    path = imported(spectra[:, ::-1] if falling else spectra, centred, falling=falling)
    whole = Recipe(near_m=-99, far_m=99, start_s=0, remove_clutter=False)
    np.testing.assert_allclose(load_history(path, whole).samples, spectra, atol=1e-4)
    assert f"was found to {place}" in band_note(path)


def test_what_is_stated_is_obeyed_even_where_the_data_disagree(imported):
    path = imported(mover(), True, baseband=False)
    assert "stated to start at bin 0. The data disagree" in band_note(path)
    assert abs(load_history(path, Recipe(near_m=-99, far_m=99)).samples - mover()).mean() > 1
    righted = band_note(path, baseband=True)
    assert "where the recording has false" in righted and "disagree" not in righted


def test_the_flags_state_it(run_command, imported, tmp_path):
    imported(mover(), True)
    radar = "--domain range --carrier 10GHz --bandwidth 300MHz --prf 200 --pulse-axis 0"
    run_command("import", "p.npy", "-o", "s.h5", *radar.split(), "--baseband")
    assert "centred on zero" in run_command("info", "s.h5")
    run_command("export", "s.h5", "-o", "s.mat")
    run_command("import", "s.mat", "-o", "again.h5")
    assert run_command("info", "again.h5", "--json")["waveform"]["baseband"] is True
    assert "The data disagree" in run_command("image", "r.h5", "--no-baseband")


def test_an_assumption_is_named(imported):
    assert "assumed to start at bin 0" in band_note(imported(noise((32, 64), 1), True))


def test_nothing_is_said_where_both_readings_give_the_same_image(imported):
    assert not band_note(imported(echo(np.full(32, 5 * CELL_M)), False))


def test_the_data_are_not_asked_under_a_calibration(imported):
    with open_recording(imported(mover(), True)) as opened:
        waveform, [note] = with_band(opened, opened.header.waveform, slice(0, 64), calibrated=True)
    assert not waveform.baseband and "as in the calibration" in note


def test_a_movie_reads_the_band_as_an_image_does(imported, tmp_path):
    path, options = imported(mover(), True), {"frames": 2, "dwell_s": 0.1, "overwrite": True}
    found, stated = (
        make_movie(path, tmp_path / "m.gif", Recipe(**STILL, overrides=overrides), **options)
        for overrides in ({}, {"baseband": True})
    )
    assert found == stated


def test_only_range_profiles_take_the_option(imported):
    with pytest.raises(RadarDaqError, match="for range profiles, and the domain is frequency"):
        imported(mover(), False, domain="frequency", baseband=True)
