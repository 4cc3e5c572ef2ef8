"""The report's text, tables and charts, in the active language."""

from django.utils.translation import gettext as _

from forexweb.display import formats


def quarter_name(fiscal_year: int, quarter: int) -> str:
    return _("Quarter %(quarter)s of %(year)s") % {"quarter": quarter, "year": formats.fiscal_year(fiscal_year)}
