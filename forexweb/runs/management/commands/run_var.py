import json
from argparse import ArgumentParser
from typing import Any

from forexweb._process.commands import ForexCommand
from forexweb.display.blocks import Text
from forexweb.runs import _modelled, margins, wording
from forexweb.runs.forms import RunForm, filled
from forexweb.runs.management.flags import add_simulation_flags
from forexweb.runs.models import Centre, HedgeRule, Method
from forexweb.runs.outcome import outcome_of
from forexweb.runs.starting import run_here


class Command(ForexCommand):
    help = "Simulate the books in this process, and store the run."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--as-of", required=True, help="the last day of a month, as 2021-03-31")
        parser.add_argument("--rates-to", help="a later day to which rates are known, as 2021-04-15")
        parser.add_argument("--method", choices=Method.values)
        parser.add_argument("--hedges", choices=HedgeRule.values, help="when they count; at settlement by default")
        parser.add_argument("--centre", choices=Centre.values, help="the mean of the paths; spot by default")
        add_simulation_flags(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        outcome = outcome_of(run_here(filled(RunForm, **options).settings()))
        run = outcome.run
        if options["json"]:
            figures = {
                "rows": outcome.plain_rows(),
                "margins": outcome.results["margins"],
                "modelled": outcome.results["modelled"],
            }
            self.stdout.write(json.dumps({"run": run.pk, "warnings": outcome.warnings(), **figures}))
            return
        headline = wording.headline(outcome.row()["var"], run.confidence, outcome.months, outcome.digits)
        self.stdout.write(f"Run {run.pk}. {headline}")
        if run.centre == Centre.FORWARD:
            self.stdout.write("Paths are centred on the forward curve.")
        for code, _ in outcome.lines():
            self.stdout.write(f"  {outcome.name(code):<45}{outcome.digits.cell(outcome.row(code)['var']).text:>16}")
        for block in (*_modelled.blocks(outcome), *margins.blocks(outcome)):
            if isinstance(block, Text):
                self.stdout.write(block.text)
        for warning in outcome.warnings():
            self.stdout.write(warning)
