from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from forexweb.books import importing
from forexweb.books.management.extract_command import ExtractCommand
from forexweb.extracts import to_csv


class Command(ExtractCommand):
    help = "Print what is understood of a file, as CSV. Nothing is stored."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("file", type=Path)

    def read(self, spelling: dict[str, Any], /, **options: Any) -> None:
        extract = importing.read(options["kind"], Path(options["file"]).read_bytes(), **spelling)
        for note in extract.notes:
            self.stderr.write(str(note), str)
        self.stdout.write(to_csv(extract), ending="")
