"""The `forexweb` command, which `manage.py` also is."""

import os
import sys

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "forexweb.settings")
    if sys.argv[1:2] == ["demo"]:
        os.environ["FOREX_DEMO"] = "1"  # settings are read before any command runs
    try:
        settings.INSTALLED_APPS  # noqa: B018  Django would bury a bad setting under “unknown command”
        execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(str(error))
