import csv
import io
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forexweb.extracts import Options, read
from riskcore.messages import Refusal

HEADER = "BFY,FP,DT,FUND,CK,FRNAMT,AMOUNT,CCTR\n"
INVOICE = "2019,2,KR,L101,USD,100.00,130.50,A1\n"


def test_a_ruled_list_is_read_past_its_page_titles_repeated_headers_and_totals():
    page = (
        "01.06.2018  Open items  1\n"
        "---------------------------------------\n"
        "| |BFY |FP|DT|FUND|CK |FRNAMT|AMOUNT|CC|\n"
        "|--------------------------------------|\n"
        '| |2019| 2|KR|L101|USD|100.00|130.50|"7|\n'
        "|*|    |  |KR|    |   |100.00|130.50|  |\n"
    )
    extract = read("ledger", (page * 2).encode())
    assert extract.rows["row"].tolist() == [5, 11]
    assert extract.left_out[["row", "reason"]].to_numpy().tolist() == [[6, "total"], [7, "remark"], [12, "total"]]


def test_a_record_that_mentions_a_total_is_still_a_record():
    assert len(read("ledger", (HEADER + INVOICE.replace("A1", "Total")).encode()).rows) == 1


def test_a_line_break_inside_quotes_stays_within_its_row():
    rows = read("ledger", (HEADER + INVOICE.replace("A1", '"A\n1"') + INVOICE).encode()).rows
    assert rows[["row", "cost_centre"]].to_numpy().tolist() == [[2, "A 1"], [3, "A1"]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("PK\x03\x04", "workbook"),
        ("Dear colleague", "No header"),
        (HEADER + ",,,,,5,5,", "no data below the header"),
        (HEADER, "no data below the header in row 1"),
        ("Title\n" + HEADER.replace("FUND", "X") + INVOICE, "row 2 lacks these columns: FUND"),
        (HEADER.replace("CCTR", "Fonds") + INVOICE, "“FUND” and “Fonds”"),
        (HEADER + INVOICE + INVOICE.replace("130.50", "1,130.50"), "Row 3 does not line up"),
        (HEADER + INVOICE + INVOICE[:21], "Row 3 does not line up"),
        (HEADER + INVOICE + INVOICE.replace(",", ";"), "Row 3 does not line up"),
        (HEADER + INVOICE.replace("A1", '"A1') + INVOICE, "Row 2 .* quotation mark"),
    ],
)
def test_a_broken_table_is_refused_with_its_cause(text, cause):
    with pytest.raises(Refusal, match=cause):
        read("ledger", text.encode())


def test_an_unknown_kind_or_option_is_refused():
    with pytest.raises(Refusal, match="ledger, rates, budget"):
        read("invoices", b"")
    with pytest.raises(Refusal, match="first_month"):
        Options(first_month=13)


@given(
    invoices=st.lists(st.tuples(st.integers(1, 10**14), st.dates(date(2001, 1, 1), date(2030, 1, 1))), min_size=1),
    marks=st.sampled_from([("", "."), (",", "."), ("'", "."), ("", ","), (".", ","), ("\xa0", ",")]),
    money=st.sampled_from(["{}", "${}", "{} $", " {} "]),
    day=st.sampled_from(["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%m/%d/%Y %H:%M", "%d-%b-%y", "%B %d, %Y"]),
    separator=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    order=st.permutations(range(8)),
)
def test_a_ledger_reads_the_same_in_any_spelling(invoices, marks, money, day, separator, line_end, encoding, order):
    lines = [["Exercice", "Période", "dt", "Fund ", "Currency", "FRNAMT", "Amount", "Posting date"]]
    for cents, posted in invoices:
        amount = f"{cents // 100:_}".replace("_", marks[0]) + f"{marks[1]}{cents % 100:02}"
        amounts = [money.format(amount)] * 2
        lines.append([posted.year, posted.month, "kr", "c503", "gbp", *amounts, posted.strftime(day)])
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=line_end)
    writer.writerows([["Relevé"], [], *([line[place] for place in order] for line in lines)])
    rows = read("ledger", text.getvalue().encode(encoding), Options(first_month=1)).rows
    assert list(zip(rows["home_cents"], rows["posted"].dt.date, strict=True)) == invoices


def test_a_starred_subtotal_is_no_record_even_with_all_its_keys():
    extract = read("ledger", f",{HEADER},{INVOICE}*,{INVOICE}".encode())
    assert (len(extract.rows), extract.left_out["reason"].tolist()) == (1, ["total"])
