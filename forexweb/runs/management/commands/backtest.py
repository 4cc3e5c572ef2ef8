import json
import time
from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from forexweb._process.commands import ForexCommand
from forexweb.books.frames import latest_as_of
from forexweb.display import formats
from forexweb.jobs.models import Status
from forexweb.runs.backtests import evidence, plain, running
from forexweb.runs.backtests.findings import findings_of, horizon_name, range_text
from forexweb.runs.forms import BacktestForm, filled
from forexweb.runs.management.flags import add_simulation_flags
from forexweb.runs.models import Method


class Command(ForexCommand):
    help = "Forecast again from past months, store the backtest and print each fund's verdicts and breaches."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--as-of", help="the last day with actuals; by default, where the ledger ends")
        parser.add_argument("--origins", type=int, help="how many past months; 36 by default")
        parser.add_argument("--method", dest="methods", action="append", choices=Method.values, help="both by default")
        parser.add_argument("--workers", action="store_true", help="hand the origins to running workers, and wait")
        add_simulation_flags(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if not (as_of := options["as_of"] or latest_as_of()):
            raise CommandError("The books hold no ledger to test on.")
        form = filled(BacktestForm, **options | {"as_of": as_of})
        start = running.start_backtest if options["workers"] else running.backtest_here
        backtest = start(form.settings(), form.cleaned_data["origins"], form.cleaned_data["methods"], None)
        while (state := running.state(backtest)).under_way:
            time.sleep(0.2)
        if state.status != Status.FINISHED:
            raise CommandError("The backtest was cancelled.")
        findings = findings_of(backtest)
        if options["json"]:
            self.stdout.write(json.dumps({"backtest": backtest.pk} | plain.printed(findings)))
            return
        lines = [f"Backtest {backtest.pk}. {evidence.answer(findings)}", *findings.skipped_reasons()]
        for months, whole in findings.horizons.items():
            lines.append(f"Verdicts {horizon_name(months)}, with the breach rates that the count allows:")
            lines += [
                "  {method:<12}{fund:<14}{breaches:>3} of {trials:<4}{verdict:<9}".format(**row)
                + range_text(row["lowest_rate"], row["highest_rate"])
                for row in plain.verdicts(findings, whole)
            ]
            level = formats.percent(backtest.confidence, None)
            lines.append(f"Outcomes {horizon_name(months)} that breached the VaR, and that beat the {level} point:")
            lines += [
                "  {method:<12}{fund:<14}{breached_share:>6.1%} breached {beaten_share:>6.1%} beaten"
                " of {outcomes}".format(**row)
                for row in plain.tails(findings, whole)
            ]
        self.stdout.write("\n".join(lines))
