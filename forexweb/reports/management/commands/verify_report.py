from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from forexweb.commands import ForexCommand
from forexweb.reports.models import Report
from forexweb.reports.verifying import faults
from riskcore import Refusal


class Command(ForexCommand):
    help = "Check a report's files against their checksums, and recompute its figures from the frozen inputs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("run", type=int)

    def handle(self, *args: Any, **options: Any) -> None:
        if not (report := Report.objects.filter(pk=options["run"]).first()):
            raise CommandError(f"Run {options['run']} has no published report.")
        if found := faults(report):
            raise Refusal(found)
        self.stdout.write(f"Report {report.pk} is intact, and its figures follow from its frozen inputs.")
