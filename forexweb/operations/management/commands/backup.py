from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from forexweb._process.commands import ForexCommand
from forexweb.operations.backups import back_up


class Command(ForexCommand):
    help = "Write everything that is stored to one file. The installation may keep serving."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file")

    def handle(self, *args: Any, **options: Any) -> None:
        back_up(Path(options["file"]))
        self.stdout.write(f"Backed up to {options['file']}.")
