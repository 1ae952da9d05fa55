import json

import numpy as np
import pytest
import scipy.io
from PIL import Image

from radar_daq import Recipe, export, make_image

from ...released_files import IMAGE_1
from ...scenes import STILL

PIXELS = np.arange(12).reshape(3, 4) * (1 - 2j)


@pytest.mark.parametrize(
    ("name", "load"),
    [
        ("i.mat", lambda path: scipy.io.loadmat(path, squeeze_me=True)),
        ("i.NPZ", lambda path: dict(np.load(path, allow_pickle=False))),
    ],
)
def test_exports_hold_the_pixels_axes_and_metadata(tmp_path, name, load):
    export(IMAGE_1, tmp_path / name)
    variables = load(tmp_path / name)
    assert variables["pixels"].tolist() == PIXELS.tolist()
    assert variables["range_m"].tolist() == [999, 999.5, 1000, 1000.5]
    assert variables["cross_range_m"].tolist() == [-2, 0, 2]
    assert json.loads(str(variables["metadata"]))["recording"]["notes"] == "20 µs"
    assert 'window = "hann"' in str(variables["recipe"])


def test_the_png_export_is_the_picture_again(recording, tmp_path):
    make_image(recording, tmp_path / "i.h5", Recipe(**STILL))
    export(tmp_path / "i.h5", tmp_path / "again.png")
    with Image.open(tmp_path / "i.png") as first, Image.open(tmp_path / "again.png") as again:
        assert np.array_equal(first, again)
