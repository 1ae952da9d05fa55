"""Sending SCPI messages straight to a simulated instrument, with no socket in between."""

import io

from sim_hw._scpi._syntax import read_message


def say(device, message):
    return device.execute(read_message(io.BytesIO(message.encode("latin-1") + b"\n")))


def codes(device):
    return [error.code for error in device.errors]
