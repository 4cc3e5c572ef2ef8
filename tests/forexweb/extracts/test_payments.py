import pytest

from forexweb.extracts import Options, read, to_csv
from riskcore.messages import Refusal

HEADER = "date,fund,currency,amount,project\n"


def payments(lines, header=HEADER, **options):
    return read("payments", (header + lines).encode(), Options(**options))


def test_payments_are_printed_sorted_with_their_repeats_and_read_back():
    extract = payments("2021-06-30,l101,usd,(0.05),\n" + "2021-05-31,C503,EUR,1200,Jets\n" * 2)
    lines = "2021-05-31,C503,EUR,1200.00,Jets\n" * 2 + "2021-06-30,L101,USD,-0.05,\n"
    assert to_csv(extract) == to_csv(payments(lines)) == HEADER + lines
    assert list(extract.rows) == ["row", "date", "fund", "currency", "amount_cents", "project"]
    assert extract.rows["amount_cents"].dtype == "int64"


def test_zeros_the_home_currency_and_totals_are_left_out():
    extract = payments("2021-05-31,L101,USD,0,\n2021-05-31,L101,CAD,5,\n,,,5,\nTotal,,,5,")
    assert extract.left_out["reason"].tolist() == ["zero", "home_currency", "total", "total"]
    assert to_csv(extract) == HEADER


@pytest.mark.parametrize("name", ["=1+1", "+A", "-", "@home", "Total refit", "a;b;c;d;e|f", "007", "é" * 100])
def test_a_project_name_stays_as_it_is(name):
    printed = to_csv(payments(f"2021-05-31,L101,USD,5,{name}"))
    assert payments(printed, header="").rows["project"].tolist() == [name]


def test_a_heading_can_be_mapped_and_the_project_left_out():
    extract = payments("2021-05-31,L101,USD,5", "date,fund,currency,Owed\n", columns={"Owed": "amount"})
    assert extract.rows[["amount_cents", "project"]].to_numpy().tolist() == [[500, ""]]


@pytest.mark.parametrize(
    ("line", "column"),
    [
        (",L101,USD,5,", "date"),
        (",L101,USD,7,Total refit", "date"),
        ("2021-05-31,ALL,USD,5,", "fund"),
        ("2021-05-31,L101,dollars,5,", "currency"),
        ("2021-05-31,L101,USD,,", "amount"),
        ("2021-05-31,L101,USD,5," + "x" * 101, "project"),
    ],
)
def test_a_faulty_payment_is_refused_by_row_and_column(line, column):
    with pytest.raises(Refusal, match=f"^Row 3, column {column}"):
        payments("2021-05-31,L101,USD,5,\n" + line)
