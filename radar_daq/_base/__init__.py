"""What every other folder uses: errors, events, safe file output, signals and text files."""

from ._errors import RadarDaqError as RadarDaqError
from ._events import (
    Event as Event,
    Listener as Listener,
    ignore as ignore,
    progress as progress,
    warning as warning,
)
from ._files import (
    PathLike as PathLike,
    check_output as check_output,
    file_sha256 as file_sha256,
    new_file as new_file,
)
from ._signals import stop_on_signals as stop_on_signals
from ._text import read_text as read_text, seems_garbled as seems_garbled
