"""Reading a configuration file, and refusing one that no bench could run."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._base import PathLike
from ._model import Config
from ._plan import make_plan
from ._recipe import with_paths_from
from ._toml import read_toml, validate, with_changes


def load_config(path: PathLike, changes: Mapping[str, Any] | None = None) -> Config:
    """Read a configuration, and check that its capture can be planned. No instrument is touched.

    Args:
        path: A TOML file. A relative path to a calibration in it is taken from its folder.
        changes: Values to use in place of the file's, by dotted key, as in `{"capture.pulses":
            500}`. A quantity is a number in its key's unit, or text such as "20 us". None removes a
            key.

    Returns:
        The checked configuration.

    Raises:
        RadarDaqError: The file is unreadable or not TOML, a key or value is wrong, or the capture
            would alias or exceed the ceiling on power.
    """
    path = Path(path)
    source = f"{path} (with changed settings)" if changes else path
    data = with_changes(read_toml(path), changes or {})
    config = validate(Config, with_paths_from(path.parent, data), source)
    make_plan(config, source=source)
    return config
