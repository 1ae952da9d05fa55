"""Running the bench: planning a capture, checking the instruments, and recording."""

from ._bench import Bench, plain_errors
from ._capture import capture
from ._check import Readiness, check, check_bench
from ._plan import Plan, make_plan
from ._record import Acquisition, acquire, record

__all__ = [
    "Acquisition",
    "Bench",
    "Plan",
    "Readiness",
    "acquire",
    "capture",
    "check",
    "check_bench",
    "make_plan",
    "plain_errors",
    "record",
]
