import numpy as np
import pytest

from forexweb.extracts import read, to_csv

SPELLINGS = ["clean.csv", "excel-english.csv", "excel-french.csv", "sap-list.txt", "sap-spreadsheet.xls"]


def read_rates(reference, name):
    return read("rates", (reference / "rates" / name).read_bytes()).rows


@pytest.mark.parametrize("name", ["department/ledger.csv", *(f"extracts/{name}" for name in SPELLINGS)])
def test_every_ledger_gives_its_expected_totals(reference, name):
    path = reference / name
    assert to_csv(read("ledger", path.read_bytes())).encode() == path.with_name("expected-totals.csv").read_bytes()


def test_the_budget_has_ten_years_of_three_currencies(reference):
    assert len(read("budget", (reference / "department" / "budget-rates.csv").read_bytes()).rows) == 360


def test_the_json_and_csv_downloads_agree_on_the_days_they_share(reference):
    from_json = read_rates(reference, "valet-daily-2021.json")
    from_csv = read_rates(reference, "valet-daily-2017-2021.csv")
    shared = from_json[from_json["date"] <= from_csv["date"].max()]
    assert len(shared.merge(from_csv)) == len(shared) > 3000


def test_the_noon_dollar_is_the_spot_rate_and_no_series_is_spliced(reference):
    noon = read_rates(reference, "valet-legacy-noon-2007-2017.csv")
    assert noon["legacy"].all()
    both = noon.merge(read_rates(reference, "fed-noon-1990-2017.csv"), on=["date", "currency"]).query("currency=='USD'")
    assert (both["rate_x"] - both["rate_y"]).abs().astype(float).median() < 0.0003
    moves = np.log(noon["rate"].astype(float)).groupby(noon["currency"]).diff().abs()
    assert moves[noon["currency"] == "MMK"].max() < 0.1
    assert noon[noon["currency"] == "ARS"]["date"].min().year == 2010
