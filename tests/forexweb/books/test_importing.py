import pandas as pd
import pytest
from django.core.management import CommandError

from forexweb.books import frames
from forexweb.books.models import DailyRate, Slice, Transaction
from tests.support import LEDGER_HEAD, command, text_of, upload

APRIL = "2021,1,KR,2020-04-20,L101,USD,100.10,140.14\n"
MAY = "2021,2,KR,2020-05-20,L101,USD,200.00,280.00\n"


def spend():
    return {str(month): total for month, total in frames.monthly_spend()[0].sum(axis=1).items()}


def test_two_equal_rows_are_two_invoices(administrator):
    assert "Stored in the books" in text_of(upload(administrator, "ledger", LEDGER_HEAD + APRIL + APRIL))
    assert spend() == {"2020-04": 200.20}


def test_the_same_file_twice_changes_nothing(administrator):
    upload(administrator, "ledger", LEDGER_HEAD + APRIL)
    assert "already in the books" in text_of(upload(administrator, "ledger", LEDGER_HEAD + APRIL, "renamed.csv"))
    assert Transaction.objects.count() == 1


def test_a_later_extract_replaces_the_slices_it_holds_and_no_others(administrator):
    upload(administrator, "ledger", LEDGER_HEAD + APRIL + MAY)
    upload(administrator, "ledger", LEDGER_HEAD + MAY.replace("200.00", "201.00"))
    assert spend() == {"2020-04": 100.10, "2020-05": 201.00}


def test_a_month_with_only_other_documents_is_covered_and_spent_nothing(administrator):
    upload(administrator, "ledger", LEDGER_HEAD + APRIL + MAY.replace("KR", "SA"))
    assert spend() == {"2020-04": 100.10, "2020-05": 0}


def test_a_bad_file_stores_nothing_and_the_page_gives_row_column_and_cause(administrator):
    page = text_of(upload(administrator, "ledger", LEDGER_HEAD + APRIL + MAY.replace("200.00", "lots")))
    assert all(word in page for word in ("Row 3", "FRNAMT", "lots", "nothing was stored"))
    assert not Slice.objects.exists()


def test_one_bad_file_among_several_stores_none(transactional_db, tmp_path):
    (tmp_path / "good.csv").write_text(LEDGER_HEAD + APRIL)
    (tmp_path / "bad.csv").write_text(LEDGER_HEAD + MAY.replace("L101", "Z999"))
    with pytest.raises(CommandError, match=r"(?s)bad\.csv.*Z999"):
        command("import_extract", "ledger", tmp_path / "good.csv", tmp_path / "bad.csv")
    assert spend() == {}


def test_the_reference_ledger_is_stored_to_the_cent(transactional_db, reference):
    command("import_extract", "ledger", reference / "department/ledger.csv")
    expected = pd.read_csv(reference / "department/expected-totals.csv")
    foreign, home = frames.monthly_spend()
    for each in expected.itertuples():
        at = (pd.Period(each.month), (each.fund, each.currency))
        assert (foreign.at[at], home.at[at]) == (each.foreign, each.home)
    assert (foreign > 0).sum().sum() == len(expected)


def test_daily_rates_outrank_noon_rates_imported_after_them(transactional_db, reference):
    files = [reference / "rates" / name for name in ("valet-daily-2017-2021.csv", "valet-legacy-noon-2007-2017.csv")]
    command("import_extract", "rates", *files)
    daily, noon = DailyRate.objects.filter(currency="USD", date="2017-04-27").order_by("legacy")
    assert daily.rate != noon.rate
    usd = frames.daily_rates(["USD"])["USD"]
    assert (usd["2017-04-27"], str(usd.index[0].date())) == (float(daily.rate), "2007-05-01")
