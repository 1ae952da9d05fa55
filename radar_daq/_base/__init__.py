"""What every other folder uses: errors, events, safe file output, signals and text files."""

from ._errors import RadarDaqError
from ._events import Event, Listener, ignore, progress, warning
from ._files import (
    PathLike,
    check_output,
    exclusive,
    file_sha256,
    free_paths,
    new_file,
    remove_scratch,
)
from ._json import json_safe
from ._signals import stop_event, stop_on_signals
from ._text import read_text, seems_garbled
