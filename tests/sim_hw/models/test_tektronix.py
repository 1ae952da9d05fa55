"""The simulated Tektronix MSO's FastFrame transfer."""

from ..bench_rig import take


def test_each_fastframe_is_a_block_and_a_short_stop_cuts_it_silently(lab):
    lab = lab("tektronix-mso")
    frames = take(lab.ready(), 3)[:, :10, 0].astype("<i2")
    scope = lab.visa("digitizer")
    scope.write("DAT:STOP 10;FRAMESTAR 1;:CURV?")
    expected = b";".join(b"#220" + frame.tobytes() for frame in frames) + b"\n"
    assert scope.read_bytes(len(expected)) == expected
