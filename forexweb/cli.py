"""The `forexweb` command, which `manage.py` also is."""

import os
import sys

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class

from forexweb import __version__


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "forexweb.settings")
    if sys.argv[1:2] == ["demo"]:
        os.environ["FOREX_DEMO"] = "1"  # settings are read before any command runs
    try:
        settings.INSTALLED_APPS  # noqa: B018  Django would bury a bad setting under “unknown command”
        match sys.argv[1:]:
            case ["--version" | "version"]:
                print(__version__)
            case [] | ["--help" | "-h"]:
                print(_usage())
            case _:
                execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(str(error))


def _usage() -> str:
    django.setup()
    from forexweb.commands import ForexCommand  # after the settings, which must come before numpy

    own = {name: load_command_class(app, name) for name, app in get_commands().items() if app.startswith("forexweb.")}
    lines = sorted(f"  {name:16}{each.help}" for name, each in own.items() if isinstance(each, ForexCommand))
    return "\n".join(["Usage: forexweb COMMAND [--help]", "", *lines, "", "`forexweb help` lists Django's too."])
