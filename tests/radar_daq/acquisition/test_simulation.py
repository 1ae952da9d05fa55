"""Choosing the transport of a simulated bench."""

import numpy as np

from radar_daq import acquire, open_recording


def test_a_capture_is_the_same_over_each_transport(example, tmp_path):
    samples = []
    for transport, mark in [("socket", "SOCKET"), ("vxi11", "inst0"), ("hislip", "hislip0")]:
        config = example("ship", {"capture.pulses": 16, "simulation.transport": transport})
        path = tmp_path / f"{transport}.h5"
        acquire(config, path, simulate=True)
        with open_recording(path) as recording:
            assert mark in recording.header.instruments["digitizer"]["address"]
            samples.append(recording.read().samples)
    assert np.array_equal(samples[0], samples[1]) and np.array_equal(samples[0], samples[2])
