"""A command loads only the libraries that it needs, so that it starts quickly."""

import os
import re

import pytest

from ..released_files import RECORDING_1


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "h5py", "pydantic", "scipy", "matplotlib"}),
        (["info", RECORDING_1], {"scipy", "matplotlib", "pyvisa"}),
        (["check", "small.toml", "--simulate"], {"matplotlib", "processing"}),
        (["acquire", "small.toml", "--simulate", "-o", "a.h5"], {"matplotlib", "processing"}),
    ],
)
def test_a_command_loads_no_library_that_it_does_not_need(cli, small, arguments, unwanted):
    done = cli(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = set(re.findall(r"^import time:.*\| +(\w+)", done.stderr, re.MULTILINE))
    assert "typer" in loaded
    assert not loaded & unwanted
