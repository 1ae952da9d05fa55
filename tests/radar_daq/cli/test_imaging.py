"""The commands, as a user types them."""

import pytest

from radar_daq import read_image

from ..scenes import brightest, words
from ..verdicts import REASONS


def test_options_change_a_recipe_file(run_command, recording, tmp_path):
    (tmp_path / "recipe.toml").write_text('window = "hann"\nalign = "peak"\nremove_clutter = true')
    options = ("--align", "adjacent", "--stop", "200ms", "--keep-clutter", "--oversample", 3)
    options += ("--carrier", "9 GHz", "--set", "overrides.reference_range_m=2km")
    result = run_command("image", "pass.h5", "--recipe", "recipe.toml", *options, "--json")
    assert (result["image"], result["picture"]) == ("pass-image.h5", "pass-image.png")
    made = read_image(tmp_path / result["image"])
    assert (made.recipe.window, made.recipe.oversample) == ("hann", 3)
    assert made.recipe.overrides.carrier_hz == 9e9
    assert (made.steps[0].method, made.span.clutter_removed) == ("adjacent", False)
    assert result["span"]["pulses"] == 41
    assert brightest(made.image)[0] == pytest.approx(2000, abs=6)


def test_compare_prints_a_table(run_command, recording, tmp_path):
    printed = run_command("compare", "pass.h5", "-m", "peak+pga", "--former", "range-doppler")
    header, row = printed.splitlines()[:2]
    assert header.split()[:3] == ["Method", "Entropy", "Contrast"]
    assert row.split()[0] == "peak+pga"
    assert (tmp_path / "pass-compare.png").exists()


def test_movie_takes_its_dwell_with_a_unit(run_command, recording):
    options = ("--dwell", "100 ms", "--frames", 2, "--former", "range-doppler", "--json")
    frames = run_command("movie", "pass.h5", *options)["frames"]
    assert [frame["stop_s"] for frame in frames] == pytest.approx([0.095, 0.315])


@pytest.mark.usefixtures("all_doubtful")
def test_a_doubtful_image_ends_with_its_verdict_and_each_reason_once(run_command, recording):
    for printed in (run_command("image", "pass.h5"), run_command("info", "pass-image.h5")):
        assert printed.splitlines()[-6:] == [
            "Verdict: DOUBTFUL",
            *(f"- {each}" for each in REASONS),
        ]
        assert printed.count(REASONS[0]) == 1
    result = run_command("image", "pass.h5", "--overwrite", "--json")
    assert (result["verdict"], result["verdict_reasons"]) == ("doubtful", list(REASONS))


@pytest.mark.usefixtures("all_doubtful")
def test_trials_and_frames_carry_their_verdicts(run_command, recording, drawn):
    quick = ("--former", "range-doppler")
    assert "DOUBTFUL" in run_command("compare", "pass.h5", "-m", "peak+pga", *quick)
    frames = run_command("movie", "pass.h5", "--frames", 2, *quick, "--json")["frames"]
    assert [frame["verdict"] for frame in frames] == ["doubtful"] * 2
    assert ["DOUBTFUL" in words(figure) for figure in drawn] == [True] * 3
