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
    """Read and check a TOML file, with `changes` by dotted key as `--set` gives them."""
    path = Path(path)
    source = f"{path} (with changed settings)" if changes else path
    data = with_changes(read_toml(path), changes or {})
    config = validate(Config, with_paths_from(path.parent, data), source)
    make_plan(config, source=source)
    return config
