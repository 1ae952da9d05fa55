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
    """Find one of the example configurations that come with the package.

    Args:
        name: The example's name, such as "ship". `radar-daq example` lists them.

    Returns:
        Its TOML file, to read or to give to `load_config`.

    Raises:
        RadarDaqError: There is no such example.
    """
    if name not in (known := list_examples()):
        raise RadarDaqError(f'There is no example "{name}". Choose from {", ".join(known)}.')
    return _FOLDER / f"{name}.toml"
