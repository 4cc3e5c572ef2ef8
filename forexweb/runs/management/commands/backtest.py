import json
import time
from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

from django.core.management import CommandError

from forexweb.books.frames import latest_as_of
from forexweb.commands import ForexCommand
from forexweb.jobs.models import Status
from forexweb.runs.backtests import evidence, running
from forexweb.runs.backtests.findings import findings_of
from forexweb.runs.forms import BacktestForm, filled
from forexweb.runs.management.flags import add_simulation_flags
from forexweb.runs.models import Method


class Command(ForexCommand):
    help = "Forecast again from past months, store the backtest and print each fund's verdict."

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
        rows = [
            {"method": method, "fund": code} | asdict(found)
            for method in findings.methods
            for code, _ in findings.outline()
            if (found := findings.coverage(method, code))
        ]
        if options["json"]:
            self.stdout.write(
                json.dumps({"backtest": backtest.pk, "warnings": findings.skipped_reasons(), "rows": rows})
            )
            return
        self.stdout.write(
            "\n".join([f"Backtest {backtest.pk}. {evidence.answer(findings)}", *findings.skipped_reasons()])
        )
        for row in rows:
            self.stdout.write("  {method:<12}{fund:<14}{breaches:>3} of {trials:<4}{verdict}".format(**row))
