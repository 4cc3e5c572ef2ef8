"""How a run modelled each currency, and what share of the spending it did not."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from forexweb.display import formats
from forexweb.display.blocks import Block, Text
from forexweb.display.tables import Cell, Table, percent, row
from forexweb.runs.outcome import Outcome
from riskcore.risk._statements.modelling import Modelled

SOURCES = ("daily", "monthly", "ledger", "none")
LEAST_SHARE = 0.001


def blocks(outcome: Outcome) -> list[Block]:
    """The table has a row for each way of modelling, so that it stays short however many currencies there are."""
    lines = outcome.results.get("modelled", [])  # an earlier version ran on daily rates or not at all
    if all(line["source"] == "daily" for line in lines):
        return [Text(_("Every currency is modelled from its daily market rates, and none is left out."))]
    shares = {source: _share([line for line in lines if line["source"] == source]).text for source in SOURCES}
    clauses = {
        "daily": _("%(daily)s is modelled from daily rates"),
        "monthly": _("%(monthly)s is modelled from monthly rates"),
        "ledger": _("%(ledger)s is modelled from the ledger’s own rates"),
        "none": _("%(none)s is left out"),
    }
    used = {line["source"] for line in lines}
    said = [clause % shares for source, clause in clauses.items() if source in used]
    said += [] if "none" in used else [_("nothing is left out")]
    ways: dict[str, list[Modelled]] = {}
    for line in sorted(lines, key=lambda line: SOURCES.index(line["source"])):
        ways.setdefault(_way(line, outcome.home_currency), []).append(line)
    rows = [row(way, ", ".join(line["currency"] for line in each), _share(each)) for way, each in ways.items()]
    note = _("Shares are of the last year’s foreign spending and the known payments ahead. The largest come first.")
    return [
        Text(_("Of the foreign spending, %(shares)s.") % {"shares": ", ".join(said)}),
        Table(_("How each currency is modelled"), [_("Modelled from"), _("Currencies"), _("Share")], rows, note),
    ]


def _way(line: Modelled, home: str) -> str:
    return {
        "daily": _("Daily rates"),
        "monthly": _("Monthly rates, following %(anchor)s"),
        "ledger": _("The ledger’s rates, following %(anchor)s"),
        "none": _("Left out, for lack of a rate or a budget rate"),
    }[line["source"]] % {"anchor": line["anchor"] or home}


def _share(lines: Sequence[Modelled]) -> Cell:
    share = sum(line["share"] for line in lines)
    if 0 < share < LEAST_SHARE:
        return Cell(f"<{formats.percent(LEAST_SHARE, 1)}", share, "percent", 3)
    return percent(share, 1)
