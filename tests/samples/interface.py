"""What programs can rely on: each function's parameters, each command's flags, and the routes.

`python tests/samples/interface.py` prints it for whichever version is importable.
"""

import inspect
import json
import os
import pkgutil
import re
from importlib import import_module


def parameters(each):
    """Names in order. `*` marks one that needs its keyword, and `=` one that may be left out."""
    try:
        given = inspect.signature(each).parameters.values()
    except (TypeError, ValueError):
        return None
    if {one.kind for one in given} == {inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD}:
        return None  # it passes them all on
    return " ".join(
        "*" * (one.kind == one.KEYWORD_ONLY) + one.name + "=" * (one.default is not one.empty)
        for one in given
        if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
    )


def calls():
    found = {}
    for package in map(import_module, ("riskcore", "forexweb")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if re.search(r"migrations|wsgi|\._|\.compat", module.name):
                continue
            for name, each in vars(import_module(module.name)).items():
                if name[0] == "_" or not callable(each) or getattr(each, "__module__", "") != module.name:
                    continue
                methods = vars(each).items() if inspect.isclass(each) else ()
                own = {f"{name}.{key}": value for key, value in methods if key[0] != "_" and inspect.isfunction(value)}
                found |= {f"{module.name}:{key}": parameters(value) for key, value in {name: each, **own}.items()}
    return found


def flags():
    from django.core.management import get_commands, load_command_class

    own = {name: load_command_class(app, name) for name, app in get_commands().items() if app.startswith("forexweb.")}
    return {
        name: " ".join(
            word for action in each.create_parser("", name)._actions for word in action.option_strings or [action.dest]
        )
        for name, each in sorted(own.items())
    }


def routes(patterns=None, before=""):
    from django.urls import get_resolver

    found = {}
    for each in patterns or get_resolver().url_patterns:
        path = before + str(each.pattern)
        found |= routes(each.url_patterns, path) if hasattr(each, "url_patterns") else {each.name: path}
    return found


def interface():
    return json.dumps({"calls": calls(), "flags": flags(), "routes": routes()}, indent=0, sort_keys=True)


if __name__ == "__main__":
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "forexweb.settings")
    django.setup()
    print(interface())
