import shutil
import subprocess

import h5py
import numpy as np
import pytest

from ...recordings import record


def test_plain_h5py_finds_units_and_scales(tmp_path):
    with h5py.File(record(tmp_path / "r.h5")) as file:
        samples = file["raw/samples"]
        assert (file.attrs["format"], file.attrs["format_version"]) == (b"radar-daq recording", 1)
        assert samples.dtype == np.int16 and samples.fletcher32
        scales = [dimension[0] for dimension in samples.dims]
        assert [scale.attrs["units"] for scale in scales] == ["s", "s", "1"]
        assert [len(scale) for scale in scales] == [40, 32, 2]
        assert scales[1][1] == 1e-6


@pytest.mark.skipif(not shutil.which("h5dump"), reason="h5dump is not installed")
def test_h5dump_reads_it(tmp_path):
    command = ["h5dump", "-d", "/raw/samples", record(tmp_path / "r.h5")]
    assert "-2899" in subprocess.run(command, capture_output=True, text=True, check=True).stdout
