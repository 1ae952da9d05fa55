"""Running a batch in real processes."""

import subprocess
import sys
from contextlib import contextmanager

COUNT = 4


@contextmanager
def running(*arguments, **options):
    with subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options) as process:
        try:
            yield process
        finally:
            process.kill()
