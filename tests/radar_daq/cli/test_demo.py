import radar_daq


def test_demo_makes_a_picture_and_leaves_an_earlier_one_alone(cli, tmp_path):
    (tmp_path / "ship.h5").write_text("an earlier run")
    result = cli("demo", "-o", ".", "--json").result
    assert (tmp_path / result["picture"]).read_bytes().startswith(b"\x89PNG")
    assert result["verdict"] == "focused"
    assert cli("info", result["recording"], "--json").result["pulses"] == 250
    assert (tmp_path / "ship.h5").read_text() == "an earlier run"


def test_the_harbour_is_cleaned_and_its_two_vessels_are_told_apart(cli, tmp_path):
    result = cli("demo", "harbour", "-o", ".", "--json").result
    made = radar_daq.read_image(tmp_path / result["image"])
    assert made.verdict == "focused" and len(made.targets) == 2
    assert made.span.clutter_removed and made.uncleaned is not None
    assert made.estimates["estimated_share"] > made.estimates["interference_share"] > 0
