"""Settings, marks and a faulty cable, for tests that interrupt a capture."""

import errno
import math
import socket
import sys
import threading
from contextlib import suppress

import pytest

from radar_daq import open_recording
from radar_daq._store._recording import _journal

LONG = {"simulation.realtime": True, "capture.pulses": 200_000}
# Several blocks to download, at little cost to the simulator.
LARGE = {"simulation.faults.replay": True, "capture.pulses": 20_000}
PATIENCE_S = 120
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


class Cable:
    """A second address for a simulated instrument, whose replies can be held back or cut off."""

    def __init__(self, address, hold_after_bytes=math.inf):
        self._port = int(address.split("::")[2])
        self._socket = socket.create_server(("127.0.0.1", 0))
        self.address = f"TCPIP::127.0.0.1::{self._socket.getsockname()[1]}::SOCKET"
        self.hold_after_bytes, self.sent = hold_after_bytes, bytearray()
        self.holding, self.released = threading.Event(), threading.Event()
        self._links, self._replied = [], 0
        threading.Thread(target=self._accept, daemon=True).start()

    def drop(self):
        for link in list(self._links):
            with suppress(OSError):
                link.shutdown(socket.SHUT_RDWR)

    def close(self):
        self.released.set()
        self._links.append(self._socket)
        self.drop()
        for link in self._links:
            link.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                self._links.append(near := self._socket.accept()[0])
                self._links.append(far := socket.create_connection(("127.0.0.1", self._port)))
                for ends in ((near, far, self.sent.extend), (far, near, self._hold)):
                    ends[1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=_pass_on, args=ends, daemon=True).start()

    def _hold(self, data):
        self._replied += len(data)
        if self._replied > self.hold_after_bytes:
            self.holding.set()
            self.released.wait()


def _pass_on(source, sink, see):
    with suppress(OSError):
        while data := source.recv(1 << 16):
            see(data)
            sink.sendall(data)
    with suppress(OSError):
        sink.shutdown(socket.SHUT_RDWR)


def fill_disk(patch, room_bytes):
    """From now on, no recording can grow beyond this size."""
    write = _journal._write

    def limited(disk, offset, data):
        if offset + len(data) > room_bytes:
            raise OSError(errno.ENOSPC, "No space left on device")
        write(disk, offset, data)

    patch.setattr(_journal, "_write", limited)


def all_of(path):
    with open_recording(path) as recording:
        return recording.read()
