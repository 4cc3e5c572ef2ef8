"""Downloads from the Bank of Canada's Valet service: which part is the table, and which series are spot rates."""

import json
import re
from dataclasses import dataclass
from itertools import dropwhile, takewhile
from typing import Any

from forexweb.extracts.currencies import currency_code, series_of
from forexweb.extracts.sheets import Row, Sheet, fold, open_text, sheets_of, tidy, top
from riskcore.messages import Message, Refusal

Labels = dict[str, str]  # by series id

# The noon series ended in 2017, so these exceptions are all there will be.
_FORWARD = "IEXE0105"  # the 90-day rate, labelled USD_NOON like the spot
# The local ARS rate ran beside the official one, some 9% below it at the end; the fixed MMK rate was 150 times
# the floating one that followed. Joined to its successor, either would show a crash or a rally that nobody paid.
_SUPERSEDED = {"IEXE2702": "ARS", "IEXE3801": "MMK"}
_NOON_LABEL = re.compile(r"([A-Z]{3})_(NOON|MIDI)")
_NOON_CURRENCY = "CAD"


@dataclass(frozen=True)
class Download:
    sheet: Sheet  # the observations alone
    series: dict[str, str]  # the currency of each usable series id
    legacy: list[str]  # the ids of noon series
    notes: list[Message]


def open_download(content: bytes, home: str) -> Download | None:
    """None if the file is not in one of Valet's layouts."""
    found = _from_json(content) if open_text(content).read(200).lstrip().startswith(("{", "[")) else _from_csv(content)
    if not found:
        return None
    sheet, labels = found
    # Daily series go by id, since monthly and annual averages (FXMUSDCAD) share their labels.
    daily = {name: series for name in labels if (series := series_of(name, home))}
    noon = {
        name: label[1]
        for name in labels
        if (label := _NOON_LABEL.fullmatch(labels[name])) and currency_code(label[1])
        if home == _NOON_CURRENCY and name != _FORWARD and name not in _SUPERSEDED
    }
    if not daily and not noon:
        raise Refusal(
            "This Bank of Canada file holds no daily exchange rates in %(home)s. Its series are: %(series)s.",
            home=home,
            series=", ".join(list(labels)[:5]) + ("…" if len(labels) > 5 else ""),
        )
    notes = [
        Message(
            "%(series)s is a discontinued rate for %(currency)s. Joining it to the later one could show a false jump.",
            series=name,
            currency=currency,
        )
        for name, currency in _SUPERSEDED.items()
        if name in labels
    ]
    return Download(sheet, daily | noon, list(noon), notes)


def _from_csv(content: bytes) -> tuple[Sheet, Labels] | None:
    for sheet in sheets_of(content):
        rows = [row for row in top(sheet) if any(row[1])]
        start = next((place for place, row in enumerate(rows[:-1]) if _section(row) == "observations"), None)
        if start is None or len(rows[start + 1][1]) < 2:
            continue
        header_row, headings = rows[start + 1]
        listed = {cells[0]: cells[1] for _, cells in rows[:start] if len(cells) > 1}
        labels = {name: listed.get(name, "") for name in headings[1:] if name}
        return _observations(sheet, header_row), labels
    return None


def _observations(sheet: Sheet, header_row: int) -> Sheet:
    # The block of errors repeats the header, then holds codes such as -64 where the rates were.
    return lambda: takewhile(
        lambda row: _section(row) not in ("errors", "erreurs"), dropwhile(lambda row: row[0] < header_row, sheet())
    )


def _section(row: Row) -> str:
    cells = row[1]
    return fold(cells[0]) if cells and not any(cell.strip() for cell in cells[1:]) else ""


def _from_json(content: bytes) -> tuple[Sheet, Labels]:
    """Each observation counts as a row, from 1."""
    try:
        # Numbers stay text, so that no rate passes through a float.
        document = json.load(open_text(content), parse_float=str, parse_int=str, object_pairs_hook=_without_conflicts)
    except json.JSONDecodeError as error:
        raise Refusal(
            "The JSON is broken or cut short at line %(line)s, column %(column)s.",
            line=error.lineno,
            column=error.colno,
        ) from None
    except RecursionError:
        document = None
    try:
        observations, details = document["observations"], document.get("seriesDetail", {})
        names = dict.fromkeys([*details, *(name for day in observations for name in day if name != "d")])
        labels = {tidy(name): str(details.get(name, {}).get("label")) for name in names}
        rows = [[_text(day.get(name)) for name in ("d", *names)] for day in observations]
    except (TypeError, KeyError, AttributeError):
        raise Refusal("This JSON file is not a Bank of Canada download: it has no list of observations.") from None
    return lambda: enumerate([["date", *map(tidy, names)], *rows]), labels


def _without_conflicts(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for name, value in pairs:
        if members.setdefault(name, value) != value:
            raise Refusal("The JSON gives two different values for “%(name)s” in one place.", name=tidy(name))
    return members


def _text(value: Any) -> str:
    if isinstance(value, dict) and "v" in value:
        value = value["v"]
    return "" if value is None or value == {} else str(value)
