import json

import pytest
from typer.testing import CliRunner

from radar_daq._cli import app

from .scenes import mover, record


@pytest.fixture
def recording(tmp_path):
    return record(tmp_path / "pass.h5", mover())


@pytest.fixture
def drawn(monkeypatch):
    """Every figure that is saved, as it then stands."""
    from matplotlib.figure import Figure

    figures, save = [], Figure.savefig

    def keep(figure, *arguments, **options):
        figures.append(figure)
        save(figure, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", keep)
    return figures


@pytest.fixture
def no_pictures(monkeypatch):
    """Drawing takes longer than focusing a small scene."""
    monkeypatch.setattr("radar_daq._imaging._picture.draw_picture", lambda _, path: path.touch())


@pytest.fixture
def run(tmp_path, monkeypatch, no_pictures):
    """In this process, which has the libraries loaded already."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return json.loads(done.stdout.splitlines()[-1]) if "--json" in arguments else done.stdout

    return run
