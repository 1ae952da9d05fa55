import pytest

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
