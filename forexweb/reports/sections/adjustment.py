"""What each fund should request or return, and why."""

from django.utils.translation import gettext as _

from forexweb.display import formats
from forexweb.display._digits import USUAL, Digits
from forexweb.display.blocks import Block, Section, Text
from forexweb.display.charts import Chart, scale, waterfall
from forexweb.display.tables import Table, money, row
from forexweb.reports.edition import Edition
from forexweb.reports.sections.outlook import _left_out
from riskcore.risk._statements.adjustment import STEPS, Adjustment, Statement
from riskcore.risk.inputs import ALL


def in_a_sentence(edition: Edition) -> str:
    outlook = edition.figures["outlook"]
    return (
        decision(found["total"], outlook["year"], edition.outcome.digits)
        if (found := outlook.get("adjustment"))
        else ""
    )


def decision(total: Statement, year: int, digits: Digits = USUAL) -> str:
    """What to do with the money. A surplus is returned only so far as the reserve does not need it."""
    variance, reserve = total["variance"], total["reserve"]
    if variance < 0 and reserve:
        sentence = _("For %(year)s, request %(amount)s, and hold %(reserve)s on top in reserve.")
    elif variance < 0:
        sentence = _("For %(year)s, request %(amount)s. No reserve is needed on top.")
    elif not reserve:
        sentence = _("For %(year)s, %(amount)s can be returned. No reserve is needed.")
    elif reserve < variance:
        sentence = _("For %(year)s, %(amount)s can be returned, less a reserve of %(reserve)s to hold back.")
    else:
        sentence = _("For %(year)s, keep the expected surplus of %(amount)s toward a reserve of %(reserve)s.")
    return sentence % {
        "amount": formats.brief(abs(variance)),
        "reserve": digits.brief(reserve),
        "year": formats.fiscal_year(year),
    }


def sections(edition: Edition) -> list[Section]:
    if not (found := edition.figures["outlook"].get("adjustment")):
        return []
    blocks: list[Block] = [
        Text(in_a_sentence(edition), "answer"),
        _chart(found, edition.outcome.digits),
        _table(edition, found),
    ]
    blocks += _left_out(edition.figures["outlook"])
    if edition.outcome.scope:
        note = _(
            "This reserve is for your funds on their own. Their share of the department’s reserve is another amount, "
            "usually smaller, since not all funds go badly at once."
        )
        blocks.append(Text(note, "note"))
    return [Section("adjustment", _("Quarterly adjustment"), blocks)]


def _names() -> list[str]:
    return [
        _("Realized so far"),
        _("Repricing"),
        _("Margin"),
        _("Hedges"),
        _("Return (+) or request (−)"),
        _("Reserve on top"),
    ]


def _chart(found: Adjustment, digits: Digits) -> Chart:
    total, title = found["total"], _("From the budget to today’s view")
    *names, result, reserve = _names()
    steps = {name: total[step] for name, step in zip(names, STEPS, strict=True)}
    unit = scale([*steps.values(), total["variance"] - total["reserve"]])
    marks = waterfall([*steps.items(), (result, None), (reserve, -total["reserve"])], unit)
    rows = [row(name, money(amount)) for name, amount in steps.items()]
    rows += [row(result, money(total["variance"]), style="total"), row(reserve, digits.cell(total["reserve"]))]
    return Chart(title, marks, Table(title, [_("Step"), _("Amount")], rows), y_title=unit.title, x_kind="category")


def _table(edition: Edition, found: Adjustment) -> Table:
    outcome = edition.outcome
    lines = {code: found["funds"][code] for code, _style in outcome.outline() if code in found["funds"]}
    # The reserve is held and not transferred, and it moves with the seed.
    reserves = outcome.digits.adding_up([line["reserve"] for line in lines.values()])
    rows = [
        row(
            outcome.name(code),
            *(money(line[step]) for step in STEPS),
            money(line["variance"]),
            reserve,
            style="total" if code == ALL else "",
        )
        for (code, line), reserve in zip((lines | {ALL: found["total"]}).items(), reserves, strict=True)
    ]
    note = _(
        "Repricing values the rest of the year’s expected spending at today’s rates instead of the budget’s. Spending "
        "more or less foreign currency than was budgeted is no exchange effect, and is not in this table. The reserve "
        "comes on top, and takes the year to its Value-at-Risk."
    )
    if outcome.settings.centre == "forward":
        note += " " + _("Here today’s rates are the forward rates for each date, for spending and hedges alike.")
    return Table(_("The adjustment, fund by fund"), [_("Fund"), *_names()], rows, note)
