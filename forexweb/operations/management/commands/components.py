import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from forexweb._process.commands import ForexCommand
from forexweb.operations.components import bill_of_materials


class Command(ForexCommand):
    help = "Write the installed components as a CycloneDX list."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, help="standard output by default")

    def handle(self, *args: Any, **options: Any) -> None:
        text = json.dumps(bill_of_materials(), indent=1)
        if options["file"]:
            options["file"].write_text(text)
        else:
            self.stdout.write(text)
