"""The simulated ESP300: its effect on the scene, and PyMeasure as a client."""

import serial
from pytest import approx

from sim_hw import Scene

from ..bench_rig import BEAT_HZ, POINT, strongest_hz, take
from ..other_clients import imported, quietly


def test_the_turntable_carries_the_scene(lab):
    aside = Scene(range_m=POINT.range_m, points=[{"x_m": POINT.range_m / 10}])
    lab = lab(positioner="esp300", scene=aside)
    digitizer, table, beats_hz = lab.ready(), lab.connected("positioner"), set()
    for angle_deg in (-90, 90):
        table.move_to(angle_deg)
        beats_hz.add(strongest_hz(take(digitizer, 1)[0, :, 0]))
    assert sorted(beats_hz) == approx([0.9 * BEAT_HZ, 1.1 * BEAT_HZ], rel=0.01)


def test_pymeasure_turns_the_table(lab):
    lab = lab(positioner="esp300", realtime=True)
    with serial.serial_for_url(lab.addresses["positioner"], 19200, timeout=20) as port, quietly():
        adapter = imported("pymeasure.adapters").SerialAdapter(port, "\r", "\r\n")
        theirs = imported("pymeasure.instruments.newport").ESP300(adapter)
        theirs.x.position = 1.5
        assert theirs.error == 113  # the motor is off
        theirs.x.enable()
        theirs.x.position = 1.5
        theirs.x.wait_for_stop()
        assert (theirs.x.position, theirs.x.units, theirs.x.enabled) == (1.5, "degree", True)
        theirs.x.define_position(10)
        theirs.x.right_limit = 20
        theirs.x.position = 30
        assert [theirs.error, theirs.error] == [106, 0]
    assert lab.connected("positioner").position_deg() == (10, None)
