"""An import's preview as tables."""

from django.utils.translation import gettext as _

from forexweb.display import formats
from forexweb.display.tables import Table, money, number, row
from forexweb.documents import Document
from forexweb.extracts import REASONS


def counts(preview: Document) -> Table:
    rows = [
        row(_("Kept"), number(preview["kept"])),
        *(row(formats.said(REASONS[reason]), number(count)) for reason, count in preview["left_out"].items()),
        row(_("Total"), number(preview["kept"] + sum(preview["left_out"].values())), style="total"),
    ]
    return Table(_("Kept and left out"), [_("Outcome"), _("Rows")], rows)


def columns(preview: Document) -> Table:
    rows = [row(heading, field) for heading, field in preview["columns"]]
    rows += [row(heading, _("Not used")) for heading in preview["ignored"]]
    return Table(_("Columns"), [_("In the file"), _("Read as")], rows)


def by_currency(caption: str, totals: list[Document]) -> Table:
    amounts = {
        "foreign_cents": (_("Foreign amount"), number),
        "amount_cents": (_("Foreign amount"), number),
        "home_cents": (_("Paid"), money),
    }
    shown = [name for name in amounts if totals and name in totals[0]]
    rows = [
        row(
            each["currency"],
            number(each["count"]),
            each["first"],
            each["last"],
            *(amounts[name][1](each[name] / 100, 2) for name in shown),
        )
        for each in totals
    ]
    return Table(caption, [_("Currency"), _("Rows"), _("From"), _("To"), *(amounts[name][0] for name in shown)], rows)
