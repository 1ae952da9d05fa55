"""From a TOML file to a checked model, with errors that a person can act on."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from .._base import RadarDaqError, read_text, seems_garbled
from ._units import UNITS, parse_quantity

LIMIT_BYTES = 1_000_000

Model = TypeVar("Model", bound=BaseModel)
_Location = tuple[str | int, ...]

# The longest first, so that speed_m_s is not taken for seconds.
_UNIT_OF_SUFFIX = {
    "_" + unit.lower().replace("/", "_"): unit for unit in sorted(UNITS, key=len, reverse=True)
}
_IN_TOML_WORDS = {
    "tuple_type": "should be a list, in square brackets",
    "model_type": "should be a table of keys",
    "string_type": "should be text, in quotes",
    "int_type": "should be a whole number, in digits alone",
}


class Section(BaseModel):
    """A table of settings. An unknown key is an error."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path, LIMIT_BYTES)
    data = parse_toml(text, path)
    if seems_garbled(str(data)):
        line = next(line for line in text.split("\n") if seems_garbled(line))
        if line.encode() not in path.read_bytes():
            raise RadarDaqError(
                f"{path} is in a code page that we cannot tell: {line.strip()[:100]}\n"
                "Save it as UTF-8."
            )
    return data


def parse_toml(text: str, source: object) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if "\N{NO-BREAK SPACE}" in text:  # as pasted from a web page
            return parse_toml(text.replace("\N{NO-BREAK SPACE}", " "), source)
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().split("\n")[-1]
        raise RadarDaqError(
            f"{source} is not valid TOML: {error}: {line.strip()[:100]}\n"
            'Write each setting once, as key = 1.5 or key = "1.5 GHz", in straight quotes.'
        ) from error


def validate(model: type[Model], data: Mapping[str, Any], source: object) -> Model:
    """Check `data`. Under a key that ends in a unit, text such as "20 us" is a quantity."""
    problems: dict[_Location, str] = {}
    numbers = _with_numbers(data, (), None, problems)
    try:
        checked = model.model_validate(numbers)
    except ValidationError as error:
        problems = dict(_explain(model, data, error)) | problems
    if problems:
        lines = [f"{_name(where)}{what}" for where, what in problems.items()][:10]
        raise RadarDaqError(
            f"{source}:" + (" " if len(lines) == 1 else "\n  ") + "\n  ".join(lines)
        )
    return checked


def with_changes(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`data` with values replaced, or removed by None. Keys are dotted, or tables are nested."""
    result = dict(data)
    for dotted, value in changes.items():
        key, _, rest = dotted.partition(".")
        inner = {rest: value} if rest else value
        if isinstance(inner, Mapping):
            old = result.get(key)
            inner = with_changes(old if isinstance(old, Mapping) else {}, inner)
        result[key] = inner
    return {key: value for key, value in result.items() if value is not None}


def parse_changes(assignments: Sequence[str] | None) -> dict[str, Any]:
    """Read each KEY=VALUE of a command line. A value that is not TOML is taken as text."""
    changes = {}
    for assignment in assignments or ():
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals):
            raise RadarDaqError(f"--set {assignment}: write KEY=VALUE, as in capture.pulses=500.")
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except ValueError:
            value = text
        # Notes stay text: the shell strips the quotes, so "2026-06-01" would parse as a date.
        changes[key] = text if key.endswith("notes") and not isinstance(value, str) else value
    return changes


def _with_numbers(
    value: Any, where: _Location, unit: str | None, problems: dict[_Location, str]
) -> Any:
    if len(where) > 16:
        return value
    if isinstance(value, Mapping):
        return {
            key: _with_numbers(item, (*where, key), _unit_of(key), problems)
            for key, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [_with_numbers(item, (*where, i), unit, problems) for i, item in enumerate(value)]
    if unit is None or value is None:
        return value
    try:
        return parse_quantity(value, unit)
    except ValueError as error:
        problems[where] = f" = {_quoted(value)}: {error}."
        return value


def _unit_of(key: str) -> str | None:
    if "_per_" in key:
        return None
    return next((unit for end, unit in _UNIT_OF_SUFFIX.items() if key.endswith(end)), None)


def _explain(
    model: type[BaseModel], data: Mapping[str, Any], error: ValidationError
) -> Iterator[tuple[_Location, str]]:
    details = error.errors(include_url=False)
    suggested = set()
    for detail in sorted(details, key=lambda detail: detail["type"] == "missing"):
        where, keys = _locate(model, detail["loc"])
        message = detail["msg"].removeprefix("Value error, ").removeprefix("Input ").rstrip(".")
        message = _IN_TOML_WORDS.get(detail["type"], message)
        if detail["type"] == "extra_forbidden":
            close = _closest(str(where[-1]), keys)
            suggested.add((*where[:-1], close))
            remedy = f"Did you mean {close}?" if close else f"The keys here are {', '.join(keys)}."
            yield where, f"{_assigned(data, where)}: unknown key. {remedy}"
        elif detail["type"] == "missing":
            if where not in suggested:
                yield where, " is missing. Add it; `radar-daq example` shows whole files."
        elif detail["type"] == "union_tag_not_found":
            yield where, f" needs the key {detail['ctx']['discriminator']}."
        elif detail["type"] == "union_tag_invalid":
            tag, tags = detail["ctx"]["tag"], detail["ctx"]["expected_tags"]
            yield (*where, "kind"), f" = {_quoted(tag)}: should be one of {tags}."
        else:
            yield where, f"{_assigned(data, where)}{': ' if where else ''}{message}."


def _locate(model: type[BaseModel], location: _Location) -> tuple[_Location, list[str]]:
    """The place as the user wrote it, without the tags of unions, and the keys valid there."""
    models, keys = [model], []
    where: list[str | int] = []
    for part in location:
        tagged = [m for m in models if part in _tags(m)] if len(models) > 1 else []
        if tagged:
            models = tagged
        elif isinstance(part, int):
            where.append(part)
        elif models:
            where.append(part)
            keys = list(dict.fromkeys(key for m in models for key in m.model_fields))
            fields = [m.model_fields[part] for m in models if part in m.model_fields]
            models = [inner for field in fields for inner in _models_in(field.annotation)]
    return tuple(where), keys


def _tags(model: type[BaseModel]) -> tuple[Any, ...]:
    kind = model.model_fields.get("kind")
    return (model.__name__, *(get_args(kind.annotation) if kind else ()))


def _models_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in _models_in(argument)]


def _closest(key: str, keys: list[str]) -> str | None:
    without_unit = [known for known in keys if known.startswith(f"{key.lower()}_")]
    return next(iter(without_unit or difflib.get_close_matches(key.lower(), keys, 1)), None)


def _assigned(data: Any, where: _Location) -> str:
    try:
        for part in where:
            data = data[part]
    except (LookupError, TypeError):
        return ""
    return "" if isinstance(data, Mapping) else f" = {_quoted(data)}"


def _name(where: _Location) -> str:
    return "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in where).removeprefix(".")


def _quoted(value: Any) -> str:
    return (f'"{value}"' if isinstance(value, str) else str(value))[:80]
