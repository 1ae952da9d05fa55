"""The manual's commands and examples run, its links lead somewhere, and it covers the product."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pydantic import BaseModel

from radar_daq import Config
from radar_daq._cli import app
from radar_daq._config._toml import _models_in

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)


def runnable(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.skipif(not shutil.which("bash"), reason="the pages' commands need bash")
@pytest.mark.parametrize("page", list(filter(runnable, PAGES)), ids=lambda page: page.name)
def test_a_page_runs_from_top_to_bottom(page, tmp_path):
    """All of a page's Python is one program, in which its shell blocks run in their turn."""
    program = [
        text
        if language == "python"
        else f"__import__('subprocess').run(['bash', '-euo', 'pipefail', '-c', {text!r}], check=1)"
        for language, text in runnable(page)
    ]
    script = tmp_path / "page.py"
    script.write_text("\n".join(program), "utf-8")
    (folder := tmp_path / "reader").mkdir()
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, script],
        cwd=folder,
        env=os.environ | {"PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=400,
    )
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    text = re.sub(r"^```.*?^```$", "", page.read_text("utf-8"), flags=re.M | re.S)
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)$", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_every_command_is_shown():
    names = [command.name or command.callback.__name__ for command in app.registered_commands]
    assert [name for name in names if f"radar-daq {name}" not in MANUAL] == []


def keys_of(model: type[BaseModel]):
    for key, field in model.model_fields.items():
        yield key
        for inner in _models_in(field.annotation):
            yield from keys_of(inner)


def test_every_key_of_the_configuration_is_documented():
    documented = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`\n]+`", MANUAL))))
    assert set(keys_of(Config)) - documented == set()
