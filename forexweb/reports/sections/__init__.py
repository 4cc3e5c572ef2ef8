"""The report's text, tables and charts, in the active language."""

from django.conf import settings
from django.utils.translation import gettext as _

from forexweb._storage.documents import Document
from forexweb.display import formats
from forexweb.display.blocks import to_plain
from forexweb.reports.edition import Edition
from forexweb.reports.sections import adjustment, funds, notes, outlook, rates, since, studies, summary
from forexweb.runs import wording


def quarter_name(fiscal_year: int, quarter: int) -> str:
    return _("Quarter %(quarter)s of %(year)s") % {"quarter": quarter, "year": formats.fiscal_year(fiscal_year)}


def compose(edition: Edition) -> Document:
    sections = [
        summary.section(edition),
        *adjustment.sections(edition),
        outlook.section(edition),
        *since.sections(edition),
        rates.section(edition),
        *studies.sections(edition),
        *funds.sections(edition),
        notes.section(edition),
    ]
    run = edition.outcome.run
    return {
        "language": formats.language(),
        "title": " · ".join(filter(None, [_("Exchange-rate risk report"), edition.outcome.scope])),
        "subtitle": f"{quarter_name(edition.fiscal_year, edition.quarter)} · "
        + _("Report %(number)s, as of %(date)s") % {"number": run.pk, "date": formats.day(run.as_of)}
        + (f", {wording.rates_to(run.rates_to)}" if run.rates_to else ""),
        "banner": _("Demonstration: the spending is a generated sample.") if settings.DEMO else "",
        "sections": [to_plain(section) for section in sections],
    }
