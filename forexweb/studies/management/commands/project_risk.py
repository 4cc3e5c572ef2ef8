import json
from argparse import ArgumentParser
from typing import Any

from forexweb._process.commands import ForexCommand
from forexweb.display import formats
from forexweb.display._digits import Digits
from forexweb.runs.models import Centre
from forexweb.studies.projects import figures, running
from forexweb.studies.projects.forms import asked_by_script
from riskcore.risk.inputs import ALL


class Command(ForexCommand):
    help = "Cost the projects, store the costing, and print whether their contingency is enough."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--as-of", required=True, help="the last day of rates to read, as 2021-03-31")
        parser.add_argument("--paths", type=int, help="10,000 by default")
        parser.add_argument("--seed", type=int, help="1 by default")
        parser.add_argument("--centre", choices=Centre.values, help="of the paths; spot by default")
        parser.add_argument("--scenario", dest="scenarios", action="append", help="a scenario's number; repeatable")
        parser.add_argument("--json", action="store_true", help="print every figure")

    def handle(self, *args: Any, **options: Any) -> None:
        costing = running.cost_here(*asked_by_script(**options))
        results = running.results_of(costing)
        printed = figures.plain(results)
        if options["json"]:
            self.stdout.write(json.dumps({"costing": costing.pk} | printed))
            return
        digits = Digits(costing.paths)
        lines = [f"{costing}. {figures.answer(results, digits=digits)}", *printed["warnings"]]
        lines.append(f"{'':<30}{'approved':>12}{'50%':>12}{'80%':>12}{'95%':>12}")
        for row in (row for row in results["rows"] if row["year"] == ALL):
            costs = [
                formats.brief(row["approved"]),
                *(figures._brief_cost(row[level], row, digits) for level in ("p50", "p80", "p95")),
            ]
            lines.append(f"{row['project']:<30}" + "".join(f"{cost:>12}" for cost in costs))
        self.stdout.write("\n".join(lines))
