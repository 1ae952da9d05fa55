def test_demo_makes_a_picture_and_leaves_an_earlier_one_alone(cli, tmp_path):
    (tmp_path / "ship.h5").write_text("an earlier run")
    result = cli("demo", "-o", ".", "--json").result
    assert (tmp_path / result["picture"]).read_bytes().startswith(b"\x89PNG")
    assert result["verdict"] == "focused"
    assert cli("info", result["recording"], "--json").result["pulses"] == 250
    assert (tmp_path / "ship.h5").read_text() == "an earlier run"
