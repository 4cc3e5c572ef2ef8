from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from forexweb.commands import ForexCommand
from forexweb.extracts import KINDS, Ambiguity

SPELLINGS = ("date_order", "decimal")


class ExtractCommand(ForexCommand):
    """A command that reads extracts, with the flags that settle an ambiguous one."""

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=KINDS)
        parser.add_argument("--date-order", choices=["dmy", "mdy", "ymd"], help="where the file does not show it")
        parser.add_argument("--decimal", choices=[".", ","], help="the decimal mark, where the file does not show it")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            self.read({name: options[name] for name in SPELLINGS if options[name]}, **options)
        except Ambiguity as doubt:
            flags = " or ".join(f"--{doubt.option.replace('_', '-')} {choice}" for choice in doubt.choices)
            raise CommandError(f"{doubt}\nAdd {flags}") from doubt

    def read(self, spelling: dict[str, Any], /, **options: Any) -> None:
        raise NotImplementedError
