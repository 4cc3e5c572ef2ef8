from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from forexweb.books._kinds import KINDS
from forexweb.books.imports import importing
from forexweb.books.management.extract_command import ExtractCommand, content_of, summary
from forexweb.books.models import Category


class Command(ExtractCommand):
    help = "Store files in the books: all of them, or none."
    kinds = KINDS.keys()

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("files", nargs="+")
        parser.add_argument("--add", action="store_true", help="add to what the books hold, instead of replacing it")
        parser.add_argument("--add-funds", metavar="CATEGORY", help="add unknown funds to this category")
        parser.add_argument("--dry-run", action="store_true", help="say what would happen, and store nothing")

    def read(self, spelling: dict[str, Any], /, **options: Any) -> None:
        category = Category.objects.filter(code=options["add_funds"]).first()
        if options["add_funds"] and not category:
            raise CommandError(f"Choose a category from {', '.join(Category.objects.values_list('code', flat=True))}.")
        files, dry_run = [(Path(name).name, content_of(name)) for name in options["files"]], options["dry_run"]
        choices = {"options": spelling, "adds": options["add"], "new_funds": category}
        for source in importing.import_now(options["kind"], files, dry_run=dry_run, **choices):
            self.stdout.write(summary(source, dry_run))
