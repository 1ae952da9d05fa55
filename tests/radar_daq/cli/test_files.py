from ..released_files import IMAGE_1


def test_info_and_export_know_an_image(run_command, tmp_path):
    assert run_command("info", IMAGE_1, "--json")["shape"] == [3, 4]
    assert "subinteger + polar" in run_command("info", IMAGE_1)
    assert "Verdict: none" in run_command("info", IMAGE_1)
    assert run_command("export", IMAGE_1, "-o", "i.npz", "--json") == {"files": ["i.npz"]}
    assert (tmp_path / "i.npz").exists()
