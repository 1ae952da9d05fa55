"""Two rules of the source tree that import-linter cannot state for every folder at once."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ["radar_daq", "processing", "instruments", "sim_hw"]


def imported_modules(path):
    """Each module that a file imports, as a tuple of names, with the line that imports it."""
    folder = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((tuple(alias.name.split(".")), node.lineno) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = folder[: len(folder) - node.level + 1] if node.level else ()
            module = start + tuple(node.module.split(".") if node.module else ())
            for alias in node.names:
                inner = ROOT.joinpath(*module, alias.name)
                # Listing the folder keeps `Image` apart from image.py where case is ignored.
                siblings = {each.stem for each in inner.parent.glob("*")}
                yield (*module, alias.name) if alias.name in siblings else module, node.lineno


def imports_in(package):
    """The importer's folder, the module of ours that it imports, and the place."""
    for path in sorted((ROOT / package).rglob("*.py*")):
        if path.suffix in (".py", ".pyi"):
            name = path.relative_to(ROOT)
            for module, line in imported_modules(path):
                if (ROOT / module[0] / "__init__.py").exists():
                    yield name.parts[:-1], module, f"{name}:{line} imports {'.'.join(module)}"


@pytest.mark.parametrize("package", PACKAGES)
def test_a_folder_is_entered_only_through_its_init(package):
    """A module may import the private modules of the folders that it lies in, and no others."""
    assert not [
        place
        for folder, module, place in imports_in(package)
        for at, name in enumerate(module)
        if name.startswith("_") and module[:at] != folder[:at]
    ]


@pytest.mark.parametrize("package", PACKAGES)
def test_no_module_imports_the_init_of_a_folder_that_it_lies_in(package):
    """That is a circle, and one that import-linter does not report."""
    assert not [
        place for folder, module, place in imports_in(package) if folder[: len(module)] == module
    ]
