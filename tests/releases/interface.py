"""Lists what programs can rely on, one line for each name, keyword, field, route, flag and rule.

python -m tests.releases.interface [MODULE:NAME ...] > tests/releases/interface/VERSION.txt

It covers the Python names of the earlier lists, and those given.
"""

import dataclasses
import enum
import inspect
import os
import sys
from importlib import import_module
from pathlib import Path

LISTS = Path(__file__).with_name("interface")


def released_lines():
    return {line for path in LISTS.glob("*.txt") for line in path.read_text().splitlines()}


def public_names():
    return {line.split()[1] for line in released_lines() if line.startswith("python ")}


def python_lines(names):
    for name in names:
        module, _, attribute = name.partition(":")
        value = getattr(import_module(module), attribute)
        yield f"python {name}"
        if inspect.isclass(value):
            yield from (f"python {name} {part}" for part in _parts_of_class(value))
        elif inspect.isfunction(inspect.unwrap(value)):
            yield from (f"python {name} ({parameter})" for parameter in _parameters(value))


def _parameters(function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            yield parameter.name
            if parameter.default is not parameter.empty:
                yield f"{parameter.name}=…"
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.POSITIONAL_ONLY):
            yield f"{position}:{parameter.name}"


def _parts_of_class(cls):
    if hasattr(cls, "_meta"):
        yield from (f".{field.name}" for field in cls._meta.concrete_fields)
    elif issubclass(cls, enum.Enum):
        yield from (f".{member.name}={member.value}" for member in cls)
    elif dataclasses.is_dataclass(cls) or hasattr(cls, "_fields"):
        yield from (f"({parameter})" for parameter in _parameters(cls))
    ours = [base for base in cls.__mro__ if base.__module__.startswith(("validators", "submissions"))]
    for base in ours:
        yield from (f".{name}" for name in vars(base).get("__annotations__", ()) if name[0] != "_")
        for name, member in vars(base).items():
            is_ours = inspect.isfunction(member) and member.__module__ == base.__module__
            if name[0] != "_" and (is_ours or isinstance(member, property | classmethod | staticmethod)):
                yield f".{name}"
            if is_ours and (name[0] != "_" or name == "__init__") and not dataclasses.is_dataclass(cls):
                yield from (f".{name}({parameter})" for parameter in _parameters(member))


def api_lines():
    from portal.api import api

    description = api.get_openapi_schema(path_prefix="/api/v1/")
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            yield f"api {method} {path} {operation['operationId']}"
            yield from (f"api {method} {path} ?{one['name']}" for one in operation.get("parameters", ()))
    for name, schema in description["components"]["schemas"].items():
        yield from (f"schema {name}.{field}" for field in schema.get("properties", ()))


def route_lines(patterns=None, prefix=""):
    from django.urls import get_resolver

    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(entry, "url_patterns"):
            yield from route_lines(entry.url_patterns, prefix + str(entry.pattern))
        elif not prefix.startswith("api/"):
            yield f"route /{prefix}{entry.pattern}"


def command_lines(command=None, words="command"):
    import typer

    from portal.cli import build_app

    command = command or typer.main.get_command(build_app())
    yield words
    for option in command.params:
        yield from (f"{words} {flag}" for flag in (*option.opts, *option.secondary_opts) if flag[0] == "-")
    for name, inner in getattr(command, "commands", {}).items():
        yield from command_lines(inner, f"{words} {name}")


def current_lines(names):
    from validators.rules import catalogue

    rules = (f"rule {rule}" for rule in catalogue())
    return {*python_lines(names), *api_lines(), *route_lines(), *command_lines(), *rules}


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    print(*sorted(current_lines(public_names() | set(sys.argv[1:]))), sep="\n")
