"""Raw binary."""

import numpy as np
import pytest

from radar_daq import RadarDaqError

from ...recordings import (
    RADAR,
    assert_echo,
    imported,
    read,
)
from ..containers import IQ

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


def test_a_truncated_raw_file_is_taken_only_when_asked(tmp_path):
    (tmp_path / "x.bin").write_bytes(IQ.astype("<i2").tobytes() + bytes(10))
    options = RAW | {"type": "int16", "iq": "interleaved"}
    with pytest.raises(RadarDaqError, match=r"10 left over.*--pulses 6"):
        imported(tmp_path / "x.bin", **options)
    made, _ = imported(tmp_path / "x.bin", **options, pulses=6)
    np.testing.assert_array_equal(read(made.path).samples, IQ.astype("i2"), strict=True)
