"""The import hook that leads an old name to where it now lives."""

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pkgutil import resolve_name
from types import ModuleType
from typing import Any


def keep_working(moved: Mapping[str, str]) -> None:
    """Keys are `module`, `module:name` or `module:Class.member`. Values are `module` or `module:name`.

    A name is listed under the module that exists today, if its own has moved too. A module that was shared out has a
    line for each name that went its own way, and one for `module:*` that leads to the module with the rest.
    """
    sys.meta_path.insert(0, _Finder(moved))


class _Finder(MetaPathFinder):
    def __init__(self, moved: Mapping[str, str]) -> None:
        self.modules = {old: new for old, new in moved.items() if ":" not in old}
        self.names: dict[str, dict[str, str]] = {}
        for old, new in moved.items():
            module, _, name = old.partition(":")
            if name:
                self.names.setdefault(module, {})[name] = new

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in self.modules:
            return ModuleSpec(name, _Moved(self.modules[name]))
        if name not in self.names:
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)  # a module may be gone, its names shared out
        spec.loader = _WithOldNames(spec.loader, self.names[name])
        return spec


class _Moved(Loader):
    def __init__(self, new: str) -> None:
        self.new = new

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self.new)


class _WithOldNames(Loader):
    def __init__(self, loader: Loader | None, names: Mapping[str, str]) -> None:
        self.loader, self.names = loader, names

    def exec_module(self, module: ModuleType) -> None:
        def old_name(name: str) -> Any:
            if name in self.names:
                return resolve_name(self.names[name])
            if "*" in self.names and name == "__all__":
                return [each for each in (*self.names, *vars(import_module(self.names["*"]))) if each[0] not in "_*"]
            if "*" in self.names and not name.startswith("__"):
                return getattr(import_module(self.names["*"]), name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = old_name
        if self.loader:
            module.__loader__ = self.loader
            self.loader.exec_module(module)
        for name, new in self.names.items():
            owner, _, member = name.partition(".")
            if member:
                setattr(getattr(module, owner), member, _OldMember(new))


class _OldMember:
    """Stands on a class for a method or property that has left it."""

    def __init__(self, new: str) -> None:
        self.new = new

    def __get__(self, instance: object, owner: type) -> Any:
        return resolve_name(self.new).__get__(instance, owner)
