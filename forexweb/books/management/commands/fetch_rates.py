from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from forexweb.books.imports.fetching import fetch_rates
from forexweb.books.management.extract_command import summary
from forexweb.commands import ForexCommand


class Command(ForexCommand):
    help = "Import the Bank of Canada's daily rates that the books lack."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--url", default=settings.VALET_URL, help="Valet's address; FOREX_VALET_URL by default")

    def handle(self, *args: Any, **options: Any) -> None:
        source = fetch_rates(options["url"])
        self.stdout.write(summary(source) if source else "There are no new rates.")
