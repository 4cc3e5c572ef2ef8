"""The one table reader: finds the header, and tells records from the titles, rules and totals around them."""

import re
from array import array
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import dropwhile, islice
from operator import itemgetter

import numpy as np
import pandas as pd

from forexweb.extracts.columns import Column, Problems
from forexweb.extracts.sheets import SEPARATORS, Row, Sheet, fold, tidy, top
from riskcore.messages import Message, Refusal

_BATCH = 2_000  # rows held as lists at once; more only feeds the garbage collector
_RULE = re.compile(r"[-=_+| ]*|```\w*")
_TOTAL = re.compile(r"\*+$|(\*+ ?)?(grand |sub-?|sous-)?tota(l|ls|ux)\b|.+ total$|(sum|somme)$", re.IGNORECASE)
_WORDS = re.compile(r"\D*[^\W\d]{3}")


@dataclass(frozen=True)
class Layout:
    """What a kind of extract expects of its table."""

    field_of: Callable[[str], str | None]  # the field that a heading names, if any
    lacking: Callable[[Collection[str]], list[str]]  # given the fields found, the headings still needed
    keys: tuple[str, ...]  # fields that every record fills, and totals do not
    optional: Collection[str] = ()  # fields that a row may stop short of


@dataclass(frozen=True)
class Table:
    columns: dict[str, Column]  # by field
    ignored: list[str]  # headings that name no field
    skipped: dict[int, str]  # why a row is not a record; empty rows, rules and repeated headers go unmentioned
    problems: Problems

    def left_out(self, reasons: pd.Series) -> pd.DataFrame:
        """The skipped rows, together with the records that have a reason to be left out."""
        every = pd.concat([pd.Series(self.skipped, dtype=object), reasons[reasons != ""]]).sort_index()
        return pd.DataFrame({"row": every.index.astype("int64"), "reason": every.astype("str").array, "text": ""})


@dataclass(frozen=True)
class _Header:
    row: int
    headings: list[str]
    places: dict[str, int]  # of each field among the headings


def read_table(sheets: list[Sheet], layout: Layout) -> Table:
    sheet, header = _find_header(sheets, layout)
    problems = Problems()
    skipped: dict[int, str] = {}
    records = _records(dropwhile(lambda row: row[0] <= header.row, sheet()), header, layout, skipped, problems)
    numbers = array("q")
    pieces: dict[str, list[np.ndarray]] = {field: [] for field in header.places}
    while batch := list(islice(records, _BATCH)):
        numbers.extend(number for number, _ in batch)
        grid = np.array([cells for _, cells in batch], dtype=object)
        for field, place in header.places.items():
            # Equal cells come to share one string, which is what keeps a large file small in memory.
            positions, distinct = pd.factorize(grid[:, place])
            pieces[field].append(np.array([tidy(cell) for cell in distinct], dtype=object)[positions])
    if not numbers:
        problems.refuse_if_any()
        raise Refusal("There is no data below the header in row %(row)s.", row=header.row)
    index = pd.Index(np.array(numbers), name="row")
    columns = {
        field: Column(
            header.headings[place], pd.Series(np.concatenate(pieces.pop(field)), index, object, copy=False), problems
        )
        for field, place in header.places.items()
    }
    ignored = [name for place, name in enumerate(header.headings) if name and place not in header.places.values()]
    return Table(columns, ignored, skipped, problems)


def _find_header(sheets: list[Sheet], layout: Layout) -> tuple[Sheet, _Header]:
    fewest, nearest = layout.lacking(()), None
    for sheet in sheets:
        for number, headings in top(sheet):
            fields = [layout.field_of(heading) for heading in headings]
            lacking = layout.lacking({field for field in fields if field})
            if not lacking:
                return sheet, _Header(number, headings, _places(number, headings, fields))
            if len(lacking) < len(fewest):
                fewest, nearest = lacking, number
    if nearest is None:
        raise Refusal("No header was found. The table needs columns such as: %(columns)s.", columns=", ".join(fewest))
    raise Refusal("The header in row %(row)s lacks these columns: %(columns)s.", row=nearest, columns=", ".join(fewest))


def _places(row: int, headings: list[str], fields: list[str | None]) -> dict[str, int]:
    places: dict[str, int] = {}
    for place, field in enumerate(fields):
        if field and places.setdefault(field, place) != place:
            raise Refusal(
                "Row %(row)s: the columns “%(first)s” and “%(second)s” name the same thing. Keep only one.",
                row=row,
                first=headings[places[field]],
                second=headings[place],
            )
    return places


def _records(
    rows: Iterator[Row], header: _Header, layout: Layout, skipped: dict[int, str], problems: Problems
) -> Iterator[Row]:
    """The rows that hold data, all as wide as the header."""
    width = len(header.headings)
    named = max(place for place, heading in enumerate(header.headings) if heading) + 1
    needed = max(place for field, place in header.places.items() if field not in layout.optional) + 1
    key_places = [header.places[field] for field in layout.keys]
    keys_of = itemgetter(*key_places)
    folded = [fold(heading) for heading in header.headings[:named]]
    record_keys = set()  # a row with the keys of an earlier record needs no second look
    for number, cells in rows:
        if len(cells) == width and keys_of(cells) in record_keys:
            yield number, cells
            continue
        padded = (cells + [""] * width)[:width]
        if keys_of(padded) not in record_keys:
            seen = [tidy(cell) for cell in cells + [""] * (width - len(cells))]
            if _RULE.fullmatch("".join(seen)) or all(map(_same_name, seen, folded)):
                continue
            keyed = all(seen[place] and not _TOTAL.match(seen[place]) for place in key_places)
            if not keyed and any(map(_TOTAL.match, seen)):
                skipped[number] = "total"
                continue
            if _is_remark(seen, header):
                skipped[number] = "remark"
                continue
            if keyed:
                record_keys.add(keys_of(padded))
        if len(cells) < needed or (len(cells) > width and any(map(tidy, cells[named:]))):
            problems.add(number, _misaligned(number, len(cells), width))
        else:
            yield number, padded


def _same_name(cell: str, folded: str) -> bool:
    return fold(cell) == folded


def _is_remark(cells: list[str], header: _Header) -> bool:
    """A lone text, such as a page title or a source, but never a record written with another separator."""
    filled = [place for place, cell in enumerate(cells) if cell]
    if len(filled) != 1 or any(cells[filled[0]].count(separator) > 2 for separator in SEPARATORS):
        return False
    return filled[0] not in header.places.values() or bool(_WORDS.match(cells[filled[0]]))


def _misaligned(row: int, found: int, expected: int) -> Message:
    return Message(
        "Row %(row)s does not line up with the header (cells: %(found)s, columns: %(expected)s). "
        "Look for a missing or extra separator.",
        row=row,
        found=found,
        expected=expected,
    )
