from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from forexweb._process.commands import ForexCommand
from forexweb.operations.backups import restore


class Command(ForexCommand):
    help = "Load a backup into an empty installation."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file")

    def handle(self, *args: Any, **options: Any) -> None:
        restore(Path(options["file"]))
        self.stdout.write(f"Restored {options['file']}.")
