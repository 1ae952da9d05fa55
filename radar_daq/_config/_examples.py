"""The commented example configurations that ship with the package."""

from pathlib import Path

from .._base import RadarDaqError

_FOLDER = Path(__file__).parent / "examples"


def list_examples() -> dict[str, str]:
    """Each example's name, with the first line of its file."""
    return {
        path.stem: path.read_text("utf-8").splitlines()[0].removeprefix("# ")
        for path in sorted(_FOLDER.glob("*.toml"))
    }


def example_path(name: str) -> Path:
    """The file of an example, to read or to give to `load_config`."""
    if name not in (known := list_examples()):
        raise RadarDaqError(f'There is no example "{name}". Choose from {", ".join(known)}.')
    return _FOLDER / f"{name}.toml"
