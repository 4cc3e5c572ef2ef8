from argparse import ArgumentParser
from typing import Any

from forexweb._process.commands import ForexCommand
from forexweb.reports.retention import purge


class Command(ForexCommand):
    help = "Remove archived reports past their retention, and old unpublished runs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="only list them")

    def handle(self, *args: Any, **options: Any) -> None:
        verb = "Would remove" if options["dry_run"] else "Removed"
        self.stdout.write("\n".join(f"{verb} {name}." for name in purge(options["dry_run"])) or "Nothing is due.")
