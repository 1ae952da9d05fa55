"""What every other folder uses: errors, events, safe file output, signals and text files."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
from ._errors import RadarDaqError
from ._events import Event, Listener, escape_controls, ignore, progress, warning
from ._files import PathLike, check_output, exclusive, file_sha256, free_paths, new_file
from ._files import being_recorded, exclusive_use, remove_scratch
from ._json import json_safe
from ._log import log_files, logged_by, logged_in
from ._signals import StopRequest, abandoned, answering, stop_event, stop_on_signals
from ._text import read_text, seems_garbled
