import numpy as np
import pytest
import sigmf
from scipy.io import loadmat

from radar_daq import RadarDaqError, describe, export
from radar_daq._config import Waveform
from radar_daq._store import Header, Pulses, write_recording

from ...recordings import (
    ECHO,
    HEADER,
    assert_same,
    imported,
    pulses,
    read,
    record,
)
from ..containers import IQ


@pytest.mark.parametrize("name", ["x.mat", "x.sigmf-meta", "x.sigmf"])
@pytest.mark.parametrize("samples", [None, ECHO, IQ[..., :1].astype("i1"), IQ[..., 0].astype("f4")])
def test_an_export_imports_as_it_was(tmp_path, name, samples):
    path = tmp_path / "r.h5"
    header = HEADER if samples is None else Header(Waveform("frequency", 1e10, 4e8, 100), "")
    block = pulses(0, 40) if samples is None else Pulses(samples, np.arange(6.0))
    write_recording(path, header, [block], ending="failed", message="Why.", warnings=["Amiss."])
    export(path, tmp_path / name)
    made, _ = imported(tmp_path / name)
    assert_same(read(made.path), block)
    new, old = describe(made.path), describe(path)
    assert {key for key in old if new[key] != old[key]} <= {"path", "id", "origin", "size_bytes"}


@pytest.mark.parametrize("name", ["x.sigmf-meta", "x.sigmf"])
def test_the_reference_library_validates_an_export(tmp_path, name):
    export(record(tmp_path / "r.h5"), tmp_path / name)
    opened = sigmf.sigmffile.fromfile(tmp_path / name, autoscale=False)
    opened.validate()
    codes = pulses(0, 40).samples.reshape(-1, 2)
    np.testing.assert_array_equal(opened.read_samples(), codes[:, 0] + 1j * codes[:, 1])


def test_scipy_reads_an_export(tmp_path):
    export(record(tmp_path / "r.h5"), tmp_path / "x.mat")
    content = loadmat(tmp_path / "x.mat", simplify_cells=True)
    np.testing.assert_array_equal(content["samples"], pulses(0, 40).samples, strict=True)
    np.testing.assert_array_equal(content["time_s"], pulses(0, 40).time_s)
    assert content["waveform"]["carrier_hz"] == 10e9
    for name, message in (("x.mat", "already exists"), ("x.png", "exports to")):
        with pytest.raises(RadarDaqError, match=message):
            export(tmp_path / "r.h5", tmp_path / name)
