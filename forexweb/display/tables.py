"""Tables whose cells know both their text and their number, so that one table serves a page, a PDF and a workbook."""

from collections.abc import Sequence
from typing import Literal

from forexweb.display import formats
from forexweb.display._parts import Part

Style = Literal["", "total", "group", "member"]


class Cell(Part, frozen=True):
    text: str
    value: float | None = None
    unit: Literal["", "money", "number", "percent"] = ""  # empty for words
    decimals: int = 0
    link: str = ""
    flag: Literal["", "good", "warning", "quiet"] = ""


class Row(Part, frozen=True):
    cells: list[Cell]
    style: Style = ""


class Table(Part, frozen=True, tag_field="kind", tag="table"):
    caption: str
    head: list[str]
    rows: list[Row] = []
    note: str = ""

    @property
    def columns(self) -> list[tuple[str, bool]]:
        """Each heading, and whether figures stand under it."""
        return [(name, any(each.cells[at].unit for each in self.rows)) for at, name in enumerate(self.head)]


NOTHING = Cell(formats.DASH, unit="number")


def row(*cells: Cell | str, style: Style = "") -> Row:
    return Row([cell if isinstance(cell, Cell) else Cell(str(cell)) for cell in cells], style)


def money(value: float | None, decimals: int = 0) -> Cell:
    """An amount that is known, or already rounded."""
    return NOTHING if value is None else Cell(formats.money(value, decimals), value, "money", decimals)


def estimate(value: float | None, digits: int = 3) -> Cell:
    """An amount that no seed moves, shown to a few digits. A workbook gets the unrounded number."""
    return (
        NOTHING
        if value is None
        else Cell(formats.money(formats.rounded(value, formats.rounding_unit(value, digits))), value, "money")
    )


def adding_up(values: Sequence[float], digits: int = 3) -> list[Cell]:
    """Amounts that no seed moves and then their total, rounded so that what is printed adds up."""
    unit = formats.rounding_unit(sum(values) or max(values, key=abs, default=0), digits)
    shown = formats.rounded_parts(values, unit)
    pairs = zip([*shown, sum(shown)], [*values, sum(values)], strict=True)
    return [Cell(formats.money(printed), value, "money") for printed, value in pairs]


def number(value: float | None, decimals: int = 0) -> Cell:
    return NOTHING if value is None else Cell(formats.number(value, decimals), value, "number", decimals)


def rate(value: float | None) -> Cell:
    return NOTHING if value is None else number(value, formats.rate_decimals(value))


def percent(share: float | None, decimals: int = 0) -> Cell:
    return NOTHING if share is None else Cell(formats.percent(share, decimals), share, "percent", decimals)
