"""What a contract's rate is quoted against, and which way round."""

import re
from decimal import Decimal

import numpy as np
import pandas as pd

from forexweb.extracts.extract import Ambiguity, Answer, Options
from forexweb.extracts.kinds.commitments.headings import spare_columns, using
from forexweb.extracts.kinds.commitments.off_market import beyond, far_rates, shown
from forexweb.extracts.tables.table import Table
from forexweb.extracts.values.codes import read_codes
from forexweb.extracts.values.currencies import currency_code
from forexweb.extracts.values.numbers import round_rate
from riskcore.contracts import OPTIONS
from riskcore.messages import Message, Refusal

_PAIR = re.compile(r"([A-Z]{3}) ?[-/_.:]? ?([A-Z]{3})\b.*")
_CLEAR_OF_PARITY = 0.25  # in logs, between a rate and the spot
_NEAR, _AMOUNTS_AGREE = 0.02, 0.005

_NOT_A_PAIR = Message("Row %(row)s, column %(column)s: “%(value)s” is not a currency pair such as USD/CAD.")
_NOT_IN_PAIR = Message("Row %(row)s, column %(column)s: “%(value)s” does not include the currency of the amount.")
_WHICH_AMOUNT = Message(
    "Row %(row)s, column %(column)s: with “%(value)s” the amount could be in either currency. Add a Currency column."
)
_CROSS_OPTION = Message(
    "Row %(row)s: an option on %(pair)s cannot be valued, since neither currency is the home currency. "
    "Take the row out."
)
_TURNED_OPTION = Message(
    "Row %(row)s, column %(column)s: the strike “%(value)s” is in foreign units per home unit, so the call or put "
    "could be on either currency. Restate the option on the foreign currency, with its strike in home currency."
)
_DISAGREES = Message("Row %(row)s, column %(column)s: “%(value)s” is not the ratio of the amounts bought and sold.")
_TURNED = Message(
    "Rates quoted the other way round were turned. In row %(row)s, %(given)s became %(rate)s %(against)s "
    "per %(currency)s."
)
_MAY_BE_TURNED = Message(
    "Row %(row)s: the rate was read as %(rate)s %(against)s per %(currency)s, but its inverse is nearer the market. "
    "Check which way round it is quoted."
)
_CROSS = Message(
    "Row %(row)s: %(pair)s does not include the home currency. Such a contract can be booked as its two legs, "
    "a purchase of one currency and a sale of the other, which together gain and lose just as it does."
)
_AS_LEGS = Message("Book each such contract as its two legs")
_BOOKED = Message("Contracts without the home currency were each booked as two legs, first in row %(row)s.")
_NO_LEG_RATE = Message("Row %(row)s: %(pair)s cannot be booked as two legs without market rates for both currencies.")


def _pair(cell: str) -> str | None:
    found = _PAIR.fullmatch(cell.upper())
    codes = [code for side in (found[1], found[2]) if (code := currency_code(side))] if found else []
    return "".join(codes) if len(codes) == 2 else None


def with_pairs(table: Table) -> Table:
    """Pairs count under any heading, such as Symbol, or their rates would pass for rates in home currency."""
    if "currency" in table.columns and "pair" not in table.columns:
        for place, column in spare_columns(table).items():
            if column.map(_pair).notna().sum() == column.filled.sum():
                return using(table, "pair", place, column)
    return table


def named(table: Table, rows: pd.DataFrame, home: str) -> pd.DataFrame:
    """With `against`, the other currency, and `turned`, where the pair's name puts that one first."""
    rows = rows.assign(against=rows.get("against", home), turned=False)
    if column := table.columns.get("against"):
        rows["against"] = read_codes(column, required=False).fillna(rows["against"])
    if not (column := table.columns.get("pair")):
        return rows
    alone = "currency" not in table.columns
    pairs = column.map(_pair)
    of_currency = rows["currency"].astype("str").map(currency_code, na_action="ignore").notna()
    column.reject(pairs.isna() & (alone | (column.filled & of_currency)), _NOT_A_PAIR)
    first, second = pairs.astype("str").str[:3], pairs.astype("str").str[3:]
    if alone:
        column.reject(first == home, _WHICH_AMOUNT)
        rows["currency"] = first
    known = pairs.notna() & rows["currency"].notna()
    rows["turned"] = known & (second == rows["currency"])
    column.reject(known & ~rows["turned"] & (first != rows["currency"]), _NOT_IN_PAIR)
    rows["against"] = rows["against"].mask(known, second.mask(rows["turned"], first))
    return rows


def right_way_round(table: Table, rows: pd.DataFrame, market: pd.DataFrame, options: Options) -> pd.DataFrame:
    """With each rate in `against` per unit of its currency: by the user's word, the amounts, or the pair and market."""
    column, given, by_pair = table.columns["rate"], rows["rate"].astype(float), rows["turned"]
    for option in ("per", "priced_in"):
        if (value := getattr(options, option)) and value.upper() != options.home_currency:
            raise Refusal("The option %(option)s cannot be “%(value)s”.", option=option, value=value)
    if options.per or options.priced_in:
        turned = by_pair.mask(rows["against"] == options.home_currency, bool(options.per))
    elif "implied" in rows:
        straight, inverse = (np.abs(np.log(rates / rows["implied"])) for rates in (given, 1 / given))
        column.reject(np.minimum(straight, inverse) > _AMOUNTS_AGREE, _DISAGREES)
        turned = inverse < straight
    else:
        # CAD/USD is written for both directions, so a clear market outweighs the pair's name.
        stated = given.mask(by_pair, 1 / given)
        off, inverse_off = (np.abs(np.log(rates / market["spot"])) for rates in (stated, 1 / stated))
        inverse_fits = beyond(1 / stated, market) < np.where(rows["kind"].isin(OPTIONS), 5 * _NEAR, _NEAR)
        wrong = far_rates(stated, rows["kind"], market) & inverse_fits & (off > _CLEAR_OF_PARITY)
        turned = by_pair ^ wrong
        if (doubtful := ~wrong & (inverse_off < _NEAR) & (off > 4 * _NEAR)).any():
            row = doubtful.idxmax()
            table.notes.append(Message(_MAY_BE_TURNED.text, **_quote(rows, row, stated[row])))
    column.reject(turned & by_pair & rows["kind"].isin(OPTIONS), _TURNED_OPTION)
    rates = rows["rate"].mask(turned, rows["rate"].map(lambda rate: round_rate(1 / rate)))
    if turned.any():
        row = turned.idxmax()
        table.notes.append(Message(_TURNED.text, given=shown(given[row]), **_quote(rows, row, rates[row])))
    for row in rows.index[(rows["against"] != options.home_currency) & rows["kind"].isin(OPTIONS)]:
        table.problems.add(row, Message(_CROSS_OPTION.text, row=int(row), pair=_name(rows, row)))
    return rows.assign(rate=rates, turned=turned)


def _quote(rows: pd.DataFrame, row: int, rate: float) -> dict[str, object]:
    return {"row": int(row), "rate": shown(rate), "against": rows["against"][row], "currency": rows["currency"][row]}


def _name(rows: pd.DataFrame, row: int) -> str:
    return "/".join([rows["currency"][row], rows["against"][row]][:: -1 if rows["turned"][row] else 1])


def as_legs(table: Table, rows: pd.DataFrame, market: pd.DataFrame, options: Options) -> pd.DataFrame:
    """Buying N of A at K in B is buying N of A at K·k and selling N·K of B at k, for any k. We take B's spot rate."""
    cross = rows["against"] != options.home_currency
    if not cross.any():
        return rows
    for row in rows.index[cross & market["spot"].isna()]:
        table.problems.add(row, Message(_NO_LEG_RATE.text, row=int(row), pair=_name(rows, row)))
    table.problems.refuse_if_any()
    row = int(cross.idxmax())
    if not options.cross_pairs:
        question = Message(_CROSS.text, row=row, pair=_name(rows, row))
        raise Ambiguity(question, "cross_pairs", ("legs",), {"legs": Answer(_AS_LEGS, {"cross_pairs": "legs"})})
    table.notes.append(Message(_BOOKED.text, row=row))
    own, spots = rows[cross], market["against_spot"][cross].map(lambda spot: Decimal(shown(spot)))
    first = own.assign(rate=(own["rate"] * spots).map(round_rate))
    paid = -(own["amount_cents"] * own["rate"].astype(float)).round()
    second = own.assign(currency=own["against"], amount_cents=paid, rate=spots)
    return pd.concat([rows[~cross], first, second]).sort_index(kind="stable")
