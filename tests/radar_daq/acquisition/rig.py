"""Settings and marks for tests that interrupt a capture."""

import sys

import pytest

LONG = {"simulation.realtime": True, "capture.pulses": 200_000}
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
