import pytest

from ..scenes import mover, record
from .workers import COUNT


@pytest.fixture
def disk(tmp_path):
    (folder := tmp_path / "disk").mkdir()
    for number in range(COUNT):
        record(folder / f"{number}.h5", mover(32, 32))
    return folder
