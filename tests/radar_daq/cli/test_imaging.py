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


@pytest.mark.parametrize(
    ("key", "on", "off"),
    [
        ("remove_interference", "--remove-interference", "--keep-interference"),
        ("estimate_missing", "--estimate-missing", "--keep-missing"),
        ("correct_sweep", "--correct-sweep", "--keep-sweep"),
        ("separate_targets", "--separate-targets", "--one-target"),
    ],
)
def test_a_cleaning_step_is_forced_on_or_off(run_command, recording, all_troubled, key, on, off):
    for flags in ([on], [off], []):
        run_command("image", "pass.h5", "--former", "range-doppler", "--overwrite", *flags)
    assert [getattr(options, key) for options in all_troubled] == [True, False, None]


def test_the_targets_and_the_cleaning_are_printed(run_command, recording, all_troubled):
    printed = " ".join(run_command("image", "pass.h5", "--target", 2).split())
    assert all_troubled[0].target == 2
    for row in (
        "Target 1 1000.0 m, +6.0 m/s, 0 dB Target 2",
        "Target 2 1009.5 m, -2.5 m/s, -12 dB, shown",
        "Clutter notch 4.5 Hz",
        "Interference 3.1 % of the samples",
        "Estimated 25 % of the samples",
        "Sweep error 0.8 rad",
    ):
        assert row in printed
    result = run_command("image", "pass.h5", "--overwrite", "--json")
    assert (result["target"], len(result["targets"])) == (1, 3)
    assert result["targets"][1] == {"range_m": 1009.5, "speed_m_s": -2.5, "strength_db": -9}
