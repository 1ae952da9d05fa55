"""One program at a time on an instrument. The system frees a lock when its holder dies."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from .._base import RadarDaqError

# Not TMPDIR, which may differ between two programs that must see each other's locks.
_FOLDER = Path("/tmp" if os.name == "posix" else tempfile.gettempdir())


@contextmanager
def claim(role: str, address: str) -> Iterator[None]:
    spelling = re.sub(r"^tcpip\d*", "tcpip", address.strip().lower())
    digest = hashlib.sha256(spelling.replace("localhost", "127.0.0.1").encode()).hexdigest()
    lock = FileLock(_FOLDER / f"radar-daq-{digest[:16]}.lock", mode=0o666, thread_local=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise RadarDaqError(
            f"The bench is in use: another radar-daq program holds the {role} at {address}. "
            "Wait for it to end, or stop it."
        ) from None
    try:
        yield
    finally:
        lock.release()
