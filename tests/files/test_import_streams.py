"""Raw binary, WAV and SigMF; and exports."""

import gzip

import numpy as np
import pytest
import sigmf
from scipy import signal
from scipy.io import loadmat, wavfile

from radar_daq import export
from radar_daq._errors import RadarDaqError
from radar_daq._recording import Header, Pulses, Waveform, describe, write_recording

from .support import ECHO, HEADER, RADAR, assert_echo, assert_same, imported, pulses, read, record

IQ = np.rint(100 * np.stack([ECHO.real, ECHO.imag], -1))
RAW = RADAR | {"samples": 16, "scale_v": 0.01}
PCIE = np.pad(np.stack([0 * IQ, IQ + 2**15], 2).reshape(6, -1), [(0, 0), (4, 2)]).astype("<u2")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (IQ.astype("<i2"), {"type": "int16", "iq": "interleaved"}),
        (IQ.astype("<f4"), {"type": "complex64"}),
        (
            IQ[..., ::-1].astype(">i4"),
            {"type": "int32", "iq": "interleaved", "iq_order": "qi", "byte_order": "big"},
        ),
        (IQ.swapaxes(1, 2).astype("i1"), {"type": "int8", "iq": "planar"}),
        (
            np.r_[1, 2, 3, np.moveaxis(IQ + 120, 2, 0).ravel()].astype("u1"),
            {"type": "uint8", "iq": "split", "offset": 120, "header_bytes": 3},
        ),
        (
            PCIE,
            {"type": "uint16", "iq": "interleaved", "channels": 2, "channel": 1}
            | {"pulse_header_bytes": 8, "pulse_footer_bytes": 4},
        ),
    ],
)
def test_raw_layouts(tmp_path, content, options):
    content.tofile(tmp_path / "x.bin")
    assert_echo(imported(tmp_path / "x.bin", **RAW, **options)[1], 0.008)


@pytest.mark.parametrize("bits", [12, 14, 16])
def test_unsigned_codes_lie_about_the_middle_of_the_converters_bits(tmp_path, bits):
    (IQ + 2 ** (bits - 1)).astype("<u2").tofile(tmp_path / "x.bin")
    made, history = imported(tmp_path / "x.bin", **RAW, type="uint16", iq="interleaved")
    assert_echo(history, 0.008)
    assert f"the code {2 ** (bits - 1)} for zero" in made.assumptions[-1]


@pytest.mark.parametrize("name", ["x.sigmf.gz", "x.sigmf.zip", "x.mat.xz"])
def test_a_packed_file_is_not_taken_for_raw_binary(tmp_path, name):
    (tmp_path / name).write_bytes(gzip.compress(ECHO.tobytes()))
    with pytest.raises(RadarDaqError, match="Unpack it"):
        imported(tmp_path / name, **RADAR)


def test_a_truncated_raw_file_is_taken_only_when_asked(tmp_path):
    (tmp_path / "x.bin").write_bytes(IQ.astype("<i2").tobytes() + bytes(10))
    options = RAW | {"type": "int16", "iq": "interleaved"}
    with pytest.raises(RadarDaqError, match=r"10 left over.*--pulses 6"):
        imported(tmp_path / "x.bin", **options)
    made, _ = imported(tmp_path / "x.bin", **options, pulses=6)
    np.testing.assert_array_equal(read(made.path).samples, IQ.astype("i2"), strict=True)


def test_wav_ramps_start_at_the_edges_of_a_sagging_sync(tmp_path):
    rate_hz, period = 8000, 200.3
    phase = (np.arange(4000) - 50) / period
    sync = signal.lfilter([1, -1], [1, -0.995], np.clip(30 * np.sin(2 * np.pi * phase), -1, 1))
    sound = np.column_stack([sync, np.sin(2 * np.pi * 20 * (phase % 1))]).astype("f4")
    wavfile.write(tmp_path / "x.wav", rate_hz, sound)
    made, _ = imported(tmp_path / "x.wav", **RADAR | {"prf_hz": None})
    got = read(made.path)
    np.testing.assert_allclose(got.time_s * rate_hz, 50 + period * np.arange(20), atol=0.5)
    tone = np.sin(2 * np.pi * 20 * (np.arange(90) + got.delay_s[:, None] * rate_hz) / period)
    np.testing.assert_allclose(got.samples[:, :90], tone, atol=0.3)
    assert describe(made.path)["waveform"]["sweep_s"] * rate_hz == pytest.approx(100, abs=1)
    (tmp_path / "x.wav").write_bytes((tmp_path / "x.wav").read_bytes()[:-800])
    with pytest.raises(RadarDaqError, match="truncated"):
        imported(tmp_path / "x.wav", **RADAR)


def test_sigmf_from_the_reference_library(tmp_path):
    ECHO.astype("<c8").tofile(tmp_path / "x.sigmf-data")
    about = {"core:datatype": "cf32_le", "core:sample_rate": 1600}
    meta = sigmf.SigMFFile(data_file=tmp_path / "x.sigmf-data", global_info=about)
    meta.add_capture(0, {"core:frequency": 10e9})
    meta.tofile(tmp_path / "x.sigmf-meta")
    options = {"bandwidth_hz": 400e6, "prf_hz": 100, "domain": "frequency"}
    assert_echo(imported(tmp_path / "x.sigmf-meta", **options)[1])
    ECHO.conj().astype("<c8").tofile(tmp_path / "x.sigmf-data")
    with pytest.raises(RadarDaqError, match="checksum"):
        imported(tmp_path / "x.sigmf-data", **options)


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
