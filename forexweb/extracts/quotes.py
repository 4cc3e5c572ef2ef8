"""Tables of rates, daily or budgeted: wide (a column for each currency) or long (a row for each rate)."""

from collections.abc import Callable, Collection

import pandas as pd

from forexweb.extracts.columns import MOST_PROBLEMS, Column
from forexweb.extracts.currencies import INVERSE, NOT_A_CURRENCY, series_of
from forexweb.extracts.extract import Options
from forexweb.extracts.numbers import read_rates, round_rate
from forexweb.extracts.sheets import fold
from forexweb.extracts.table import Layout, Table
from riskcore.messages import Message, Refusal

_LONG_FIELDS = {
    **dict.fromkeys(["currency", "currencycode", "ccy", "ck", "devise", "monnaie"], "currency"),
    **dict.fromkeys(["rate", "exchangerate", "budgetrate", "value"], "rate"),
    **dict.fromkeys(["taux", "tauxdechange", "tauxbudgete", "valeur", "cours"], "rate"),
}
_NO_RATE = {"", "-", "–", "—", ".", "..", "na", "n/a", "#n/a", "nan", "nd", "n.d.", "s.o.", "s/o"}
_PLACEHOLDER = Message("Cells such as “%(value)s” (row %(row)s, column %(column)s) were read as giving no rate.")
_HOLIDAY = {"bankholiday", "holiday", "jourferie", "ferie"}


def layout(when: tuple[str, ...], series: Callable[[str], str | None]) -> Layout:
    """`when` lists the headings of the date or month; `series` gives the currency that a heading names."""

    def field_of(heading: str) -> str | None:
        name = fold(heading)
        return "when" if name in when else _LONG_FIELDS.get(name) or series(heading)

    def lacking(fields: Collection[str]) -> list[str]:
        wide = any(field not in ("when", "currency", "rate") for field in fields)
        needed = {"when": when[0]} if wide else {"when": when[0], "currency": "currency", "rate": "rate"}
        return [heading for field, heading in needed.items() if field not in fields]

    return Layout(field_of, lacking, keys=("when",))


def read_quotes(table: Table, when: pd.Series, options: Options) -> tuple[pd.DataFrame, pd.DataFrame, list[Message]]:
    """The rates (when, currency, rate, heading), sorted and one to a key; the rows left out; notes."""
    quotes = _gather(table, options)
    table.problems.refuse_if_any()
    reasons = pd.Series("no_rate", when.index, dtype=object)
    reasons.loc[quotes["row"].unique()] = "home_currency"
    quotes = quotes[quotes["currency"] != options.home_currency]
    if quotes.empty:
        raise Refusal("The file holds no rate for a foreign currency.")

    quotes, notes = _turn_inverses(quotes.assign(when=when[quotes["row"]].to_numpy()), options.home_currency)
    reasons.loc[quotes["row"].unique()] = "repeat"
    quotes = quotes.sort_values(["when", "currency", "row"]).drop_duplicates(["when", "currency", "rate"])
    _reject_conflicts(table, quotes)
    table.problems.refuse_if_any()
    reasons.loc[quotes["row"].unique()] = ""
    return quotes.astype({"currency": "str"}).reset_index(drop=True), table.left_out(reasons), notes + _unused(table)


def _unused(table: Table) -> list[Message]:
    notes = []
    for field, column in table.columns.items():
        if (
            field not in ("when", "currency")
            and (gaps := column.filled & column.cells.str.lower().isin(_NO_RATE)).any()
        ):
            notes.append(column.locate(_PLACEHOLDER, gaps.idxmax()))
            break
    if table.ignored:
        notes.append(Message("These columns were not used: %(columns)s.", columns=", ".join(table.ignored)))
    return notes


def _gather(table: Table, options: Options) -> pd.DataFrame:
    columns = table.columns
    sources: list[tuple[Column, pd.Series | str]]
    if "currency" in columns and "rate" in columns:
        given = columns["rate"].map(_is_given, bool)
        series = (
            columns["currency"].only(given).parse(lambda cell: series_of(cell, options.home_currency), NOT_A_CURRENCY)
        )
        sources = [(columns["rate"].only(given), series)]
    else:
        wide = [field for field in columns if field not in ("when", "currency", "rate")]
        sources = [(columns[field].only(columns[field].map(_is_given, bool)), field) for field in wide]
    rates = read_rates([column for column, _ in sources], options.decimal)
    frames = [
        pd.DataFrame({"rate": rate, "currency": series, "heading": column.heading}, rate.index)
        for rate, (column, series) in zip(rates, sources, strict=True)
    ]
    return pd.concat(frames).reset_index()


def _is_given(cell: str) -> bool:
    return cell.lower() not in _NO_RATE and (cell[0].isdigit() or fold(cell) not in _HOLIDAY)


def _turn_inverses(quotes: pd.DataFrame, home: str) -> tuple[pd.DataFrame, list[Message]]:
    inverse = quotes["currency"].str.startswith(INVERSE)
    if not inverse.any():
        return quotes, []
    quotes = quotes.assign(currency=quotes["currency"].str.removeprefix(INVERSE))
    # Both directions are published rounded and so never quite agree: the direct one is the record.
    direct_too = (~inverse).groupby([quotes["when"], quotes["currency"]]).transform("any")
    turned = quotes[inverse & ~direct_too]
    if turned.empty:
        return quotes[~inverse], []
    turned = turned.assign(rate=[round_rate(1 / rate) for rate in turned["rate"]])
    note = Message(
        "The rates of %(currencies)s were given in foreign units per %(home)s, and have been inverted.",
        currencies=", ".join(sorted(set(turned["currency"]))),
        home=home,
    )
    return pd.concat([quotes[~inverse], turned]), [note]


def _reject_conflicts(table: Table, quotes: pd.DataFrame) -> None:
    clashing = quotes.duplicated(["when", "currency"]).to_numpy().nonzero()[0]
    for position in clashing[:MOST_PROBLEMS]:
        earlier, later = quotes.iloc[position - 1], quotes.iloc[position]
        message = Message(
            "Row %(row)s, column %(column)s: the %(currency)s rate for %(when)s is %(value)s, "
            "but row %(other_row)s gives %(other_value)s.",
            row=int(later["row"]),
            column=later["heading"],
            currency=later["currency"],
            when=table.columns["when"].cells[later["row"]],
            value=f"{later['rate']:f}",
            other_row=int(earlier["row"]),
            other_value=f"{earlier['rate']:f}",
        )
        table.problems.add(later["row"], message)
    table.problems.count += len(clashing[MOST_PROBLEMS:])


def printed_rates(rates: pd.Series) -> pd.Series:
    return rates.map("{:f}".format)
