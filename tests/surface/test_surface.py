"""Programs written against a release keep working: every line of `released.txt` must still hold.

`python -m tests.surface.test_surface` prints today's surface, for adding new lines to that file.
"""

import dataclasses
import inspect
import types
import typing
from importlib import import_module
from pathlib import Path

import typer
from pydantic import BaseModel

from radar_daq import Config
from radar_daq._cli import app
from radar_daq._config._toml import _models_in
from radar_daq._server._app import create_app

MODULES = (
    "radar_daq",
    "instruments",
    "sim_hw",
    "processing",
    "processing.calibration",
    "processing.frontend",
)


def of_call(name, function):
    """Each argument with its place, and which are required: one more would break a caller."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    yield f"{name}({', '.join(p.name for p in parameters if p.default is p.empty)})"
    for place, parameter in enumerate(parameters):
        if parameter.default is not parameter.empty:
            where = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{place}: "
            yield f"{name}({where}{parameter.name}=)"


def of_class(name, kind):
    yield name
    members = {key: value for key, value in vars(kind).items() if not key.startswith("_")}
    if issubclass(kind, BaseModel):
        members = {k: v for k, v in members.items() if k != "model_config"} | kind.model_fields
    elif dataclasses.is_dataclass(kind):
        members |= {field.name: None for field in dataclasses.fields(kind)}
    if "__init__" in vars(kind) and not name.startswith("radar_daq."):  # those are only read
        yield from of_call(name, kind.__init__)
    for key, member in members.items():
        if inspect.isfunction(member):
            yield from of_call(f"{name}.{key}", member)
        elif not key.startswith("_"):
            yield f"{name}.{key}"


def of_module(module):
    for key in module.__all__:
        name, value = f"{module.__name__}.{key}", getattr(module, key)
        if isinstance(value, types.ModuleType):
            yield from of_module(value)
        elif typing.get_origin(value) is typing.Literal:
            yield from (f"{name} = {choice}" for choice in typing.get_args(value))
        elif inspect.isclass(value):
            yield from of_class(name, value)
        else:
            yield from of_call(name, value) if callable(value) else [name]


def of_configuration(model, prefix):
    for key, field in model.model_fields.items():
        yield f"{prefix}{key}"
        if key != "others":  # these repeat the scene's keys
            for inner in _models_in(field.annotation):
                yield from of_configuration(inner, f"{prefix}{key}.")


def of_commands():
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            yield from (f"radar-daq {name} {flag}" for flag in parameter.opts)
            yield from (f"radar-daq {name} {flag}" for flag in parameter.secondary_opts)


def of_routes():
    for path, methods in create_app(station=None).openapi()["paths"].items():
        yield from (f"{method.upper()} {path}" for method in methods)


def surface():
    names = (line for name in MODULES for line in of_module(import_module(name)))
    return {*names, *of_configuration(Config, "configuration: "), *of_commands(), *of_routes()}


def test_the_surface_is_the_released_one():
    released = set(Path(__file__).with_name("released.txt").read_text("utf-8").splitlines())
    today = surface()
    assert not released - today, "Programs rely on these: put them back"
    assert not today - released, "Make these private, or promise them in released.txt"


def public_functions(module):
    for key in module.__all__:
        value = getattr(module, key)
        if isinstance(value, types.ModuleType):
            yield from public_functions(value)
        elif inspect.isfunction(value):
            yield value


def test_every_public_function_documents_its_arguments_and_result():
    missing = []
    for function in (f for name in MODULES for f in public_functions(import_module(name))):
        signature, text = inspect.signature(function), inspect.getdoc(function) or ""
        wanted = [f"{name}:" for name in signature.parameters]
        wanted += ["Returns:"] * (signature.return_annotation not in (None, "None"))
        missing += [f"{function.__name__}: {word}" for word in wanted if word not in text]
    assert not missing


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
