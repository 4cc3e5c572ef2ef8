from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from forexweb._process.commands import ForexCommand
from forexweb.books.imports.fetching import fetch_lacking
from forexweb.books.management.extract_command import summary


class Command(ForexCommand):
    help = "Import the Bank of Canada's daily rates that the books lack."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--url", default=settings.VALET_URL, help="Valet's address; FOREX_VALET_URL by default")

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write("\n".join(map(summary, fetch_lacking(options["url"]))) or "There are no new rates.")
