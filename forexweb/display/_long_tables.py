"""A table that is too long to read at once. `display/long_table.html` shows it."""

from typing import NamedTuple

from django.core.paginator import Page
from django.http import HttpRequest

from forexweb.display.paging import page_of
from forexweb.display.tables import Table


class LongTable(NamedTuple):
    table: Table
    page: Page


def paged(request: HttpRequest, table: Table, name: str, size: int = 20) -> LongTable:
    """One page of the table's rows. A total at its foot stands on every page."""
    foot = [each for each in table.rows[-1:] if each.style == "total"]
    page = page_of(request, table.rows[: len(table.rows) - len(foot)], size, name)
    return LongTable(Table(table.caption, table.head, [*page, *foot], table.note), page)
