"""Finds the modules through which an app plugs into the portal. An app has those that it needs."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from django.apps import apps
from django.utils.module_loading import module_has_submodule

if TYPE_CHECKING:
    from ninja import Router

# Each registers itself on import: a kind of submission, signal receivers, job handlers, guides for the grid.
REGISTERING_MODULES = ("kind", "receivers", "tasks", "grid")


def register_apps() -> None:
    for name in REGISTERING_MODULES:
        _modules_named(name)


def api_routers() -> "list[Router]":
    return [module.router for module in _modules_named("api")]


def _modules_named(name: str) -> list[ModuleType]:
    # The libraries among the apps use these names for other things.
    ours = (app for app in apps.get_app_configs() if not app.name.startswith(("allauth", "django", "ninja")))
    return [import_module(f"{app.name}.{name}") for app in ours if module_has_submodule(app.module, name)]
