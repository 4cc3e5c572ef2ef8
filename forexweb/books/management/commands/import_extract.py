from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from forexweb.books import importing
from forexweb.books.management.extract_command import ExtractCommand
from forexweb.display.formats import said


class Command(ExtractCommand):
    help = "Store files in the books: all of them, or none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("files", nargs="+", type=Path)

    def read(self, spelling: dict[str, Any], /, **options: Any) -> None:
        files = [(path.name, path.read_bytes()) for path in map(Path, options["files"])]
        for source in importing.import_now(options["kind"], files, **spelling):
            self.stdout.write(f"{source.file_name}: {source.rows_kept} rows stored as import {source.pk}.")
            for note in source.notes:
                self.stdout.write(f"  {said(note)}")
