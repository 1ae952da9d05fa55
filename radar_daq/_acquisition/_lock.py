"""A lock for each instrument, so that only one program at a time uses it."""

import hashlib
import os
import re
import tempfile
from contextlib import AbstractContextManager
from pathlib import Path

from .._base import exclusive

# Not TMPDIR, which may differ between two programs that must see each other's locks.
_FOLDER = Path("/tmp" if os.name == "posix" else tempfile.gettempdir())


def claim(role: str, address: str) -> AbstractContextManager[object]:
    """Lock an instrument by its address, or raise RadarDaqError if another program holds it."""
    spelling = re.sub(r"^tcpip\d*", "tcpip", address.strip().lower())
    digest = hashlib.sha256(spelling.replace("localhost", "127.0.0.1").encode()).hexdigest()
    busy = (
        f"The bench is in use: another radar-daq program holds the {role} at {address}. "
        "Wait for it to end, or stop it."
    )
    lock = _FOLDER / f"radar-daq-{digest[:16]}.lock"
    return exclusive(lock, busy, mode=0o666, thread_local=False)
