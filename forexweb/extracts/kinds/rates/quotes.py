"""From a table of rates, daily or budgeted, to one rate in home currency for each time and currency."""

import pandas as pd

from forexweb.extracts.extract import Ambiguity, Answer, Options, Source
from forexweb.extracts.kinds.rates import cells, crossing, meaning
from forexweb.extracts.kinds.rates.headings import is_long
from forexweb.extracts.kinds.rates.publication import Publication
from forexweb.extracts.tables.columns import MOST_PROBLEMS
from forexweb.extracts.tables.table import Table
from forexweb.extracts.values.codes import commodity_notes, is_commodity
from forexweb.extracts.values.currencies import in_use
from forexweb.extracts.values.numbers import LARGEST_RATE, RATE_STEP, round_rate
from riskcore.messages import Message, Refusal

_STANDARD_TYPE = "M"  # SAP's rate for postings


def read_quotes(
    table: Table,
    when: pd.Series,
    labels: pd.Series,
    options: Options,
    *,
    refuse_lek: bool = False,
    source: Source | None = None,
    published: Publication | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame, list[Message]]:
    """The rates (when, currency, rate, heading), sorted and one to a key; the quotes left out; notes.

    `when` is each row's day, or the number of its first month. `labels` is that time as the file writes it.
    `refuse_lek` has no effect: the lek is read like any other currency.
    """
    source, published = source or Source(b"", options, None, lambda share: None), published or Publication([])
    home, daily = options.home_currency, when.dtype.kind == "M"
    every = cells.gather(table, options, published)
    table.problems.refuse_if_any()
    every["when"] = when[every["row"]].to_numpy()
    every["reason"] = pd.Series("repeat", every.index, dtype=object)  # of whatever is not kept for no other reason
    every.loc[every["quote"].isna(), "reason"] = "unusable"
    every.loc[~every["given"], "reason"] = "no_rate"
    every.loc[_other_types(table, every[every["reason"] == "repeat"], options, daily), "reason"] = "other_rate_type"
    nothing = Refusal("The file holds no rate for a foreign currency.")
    quotes = every[every["reason"] == "repeat"]
    if quotes.empty:
        raise nothing

    quotes, warnings = _understood(table, quotes, source, daily)
    every.loc[quotes.index[quotes["unit"] == quotes["money"]], "reason"] = "home_currency"
    quotes = quotes[quotes["unit"] != quotes["money"]]
    quotes = quotes.sort_values(["when", "unit", "money", "row"]).drop_duplicates(["when", "unit", "money", "rate"])
    if published.whole_world:
        clashing = quotes.duplicated(["when", "unit", "money"], keep=False)
        every.loc[quotes.index[clashing], "reason"] = "unusable"
        quotes = quotes[~clashing]
    _reject_conflicts(table, quotes, labels, home)
    if quotes.empty:
        raise nothing

    rates, stranded, notes = crossing.to_home(quotes, home, source.books if daily else None)
    every.loc[stranded.index, "reason"] = "no_cross"
    notes += _stranded_notes(stranded, rates, labels, home, daily)
    beyond = _out_of_range(table, rates)
    every.loc[beyond, "reason"] = "unusable"
    rates = rates.drop(beyond).sort_values(["when", "currency"])
    rates["rate"] = rates["rate"].map(round_rate)
    if unusable := sorted(set(every.loc[every["reason"] == "unusable", "name"])):
        names = ", ".join(name[:40] for name in unusable[:20]) + ("…" if unusable[20:] else "")
        notes.append(
            Message("Rates of these were left out as unknown, out of range or at odds: %(names)s.", names=names)
        )
    if published.publisher:
        table.reading.append(Message("The layout is that of %(publisher)s.", publisher=published.publisher))
    return (
        rates[["row", "when", "currency", "rate", "heading"]].astype({"currency": "str"}).reset_index(drop=True),
        _left_out(table, every.drop(rates.index), labels, home),
        warnings + notes + commodity_notes(rates["currency"].unique()) + cells.placeholders(table) + table.unused(),
    )


def _understood(table: Table, quotes: pd.DataFrame, source: Source, daily: bool) -> tuple[pd.DataFrame, list[Message]]:
    """The quotes, each with its unit and money, and with its rate for one unit; warnings."""
    days = quotes["when"] if daily else (quotes["when"].to_numpy(int) - 1970 * 12).astype("datetime64[M]")
    readings, described, warnings = meaning.settle(quotes.assign(day=days), source, daily=daily)
    table.reading.extend(described)
    meant = [readings[quote] for quote in quotes["quote"]]
    return quotes.assign(
        written=quotes["rate"],
        unit=[each.unit for each in meant],
        money=[each.money for each in meant],
        rate=[rate / each.size for rate, each in zip(quotes["rate"], meant, strict=True)],
    ), warnings


def _other_types(table: Table, quotes: pd.DataFrame, options: Options, daily: bool) -> pd.Index:
    """Buying, selling, planning and average rates may share a table, and only one type can be the record."""
    if "rate_type" not in table.columns or quotes.empty:
        if options.rate_type and len(quotes):
            raise Refusal("The option %(option)s cannot be “%(value)s”.", option="rate_type", value=options.rate_type)
        return quotes.index[:0]
    types = quotes["row"].map(table.columns["rate_type"].map(str.upper))
    held = sorted(set(types) - {""})
    chosen = (options.rate_type or "").upper() or (_STANDARD_TYPE if daily and _STANDARD_TYPE in held else None)
    rivals = len(held) > 1 and (_STANDARD_TYPE in held or quotes.duplicated(["when", "name"]).any())
    if chosen not in held and (chosen or rivals):
        question = Message("The file holds these types of rate: %(types)s. Say which to read.", types=", ".join(held))
        answers = {each: Answer(Message("Type %(type)s", type=each), {"rate_type": each}) for each in held}
        raise Ambiguity(question, "rate_type", tuple(held), answers)
    table.reading.append(Message("The rates read are of type %(type)s.", type=chosen or ", ".join(held)))
    return quotes.index[types != chosen] if chosen else quotes.index[:0]


def _stranded_notes(
    stranded: pd.DataFrame, rates: pd.DataFrame, labels: pd.Series, home: str, daily: bool
) -> list[Message]:
    if stranded.empty:
        return []
    values = {"base": crossing.bases(stranded)[0], "home": home, "when": labels[stranded["row"].iloc[0]]}
    if len(rates):
        return [
            Message(
                "Rates left out because no rate of %(base)s in %(home)s converts them: %(count)s, from %(when)s.",
                count=len(stranded),
                **values,
            )
        ]
    if daily:
        raise Refusal(
            "The file's rates are against %(base)s, and neither it nor the books have a rate of %(base)s in %(home)s "
            "for its days, such as %(when)s. Import those rates first.",
            **values,
        )
    raise Refusal(
        "The file's rates are against %(base)s, and it has no budget rate of %(base)s in %(home)s for %(when)s. "
        "Add that rate to the file.",
        **values,
    )


def _out_of_range(table: Table, rates: pd.DataFrame) -> pd.Index:
    """Rates that the books cannot hold. Of a currency that is gone, they are no reason to refuse the others."""
    beyond = rates[(rates["rate"] < RATE_STEP) | (rates["rate"] >= LARGEST_RATE)]
    for each in beyond.itertuples():
        if each.currency in in_use() or is_commodity(each.currency) or len(beyond) == len(rates):
            cause = Message("Row %(row)s, column %(column)s: “%(value)s” is not a rate above zero and below a million.")
            table.problems.add(each.row, table.columns[each.field].locate(cause, each.row))
    table.problems.refuse_if_any()
    return beyond.index


def _left_out(table: Table, quotes: pd.DataFrame, labels: pd.Series, home: str) -> pd.DataFrame:
    if is_long(table):
        return table.left_out(quotes.set_index("row")["reason"])
    names = [name.removesuffix(f"/{home}") for name in quotes["name"]]
    texts = [f"{label} | {name}" for label, name in zip(labels[quotes["row"]], names, strict=True)]
    both = pd.concat([table.left_out(), quotes[["row", "reason"]].assign(text=texts)])
    return both.astype({"reason": "str", "text": "str"}).sort_values("row", kind="stable", ignore_index=True)


def _reject_conflicts(table: Table, quotes: pd.DataFrame, labels: pd.Series, home: str) -> None:
    clashing = quotes.duplicated(["when", "unit", "money"]).to_numpy().nonzero()[0]
    for position in clashing[:MOST_PROBLEMS]:
        earlier, later = quotes.iloc[position - 1], quotes.iloc[position]
        message = Message(
            "Row %(row)s, column %(column)s: the %(currency)s rate for %(when)s is %(value)s, "
            "but row %(other_row)s gives %(other_value)s.",
            row=int(later["row"]),
            column=later["heading"],
            currency="/".join(code for code in (later["unit"], later["money"]) if code != home),
            when=labels[later["row"]],
            value=f"{later['written']:f}",
            other_row=int(earlier["row"]),
            other_value=f"{earlier['written']:f}",
        )
        table.problems.add(later["row"], message)
    table.problems.count += len(clashing[MOST_PROBLEMS:])
    table.problems.refuse_if_any()


def printed_rates(rates: pd.Series) -> pd.Series:
    return rates.map("{:f}".format)
