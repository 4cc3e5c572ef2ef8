import pytest

from forexweb.extracts import read, to_csv
from riskcore.messages import Refusal

PRINTED = "month,currency,rate\n2019-04,USD,1.3125\n"


@pytest.mark.parametrize(
    "month",
    ["2019-04", "4/2019", "201904", "Apr-19", "avr. 2019", "2019-04-30", "01/04/2019", "4/1/2019", "43556"],
)
def test_a_month_is_read_in_any_usual_spelling(month):
    assert to_csv(read("budget", f"Mois;USD\n{month};1,3125\n".encode())) == PRINTED


def test_what_is_printed_is_accepted():
    assert to_csv(read("budget", PRINTED.encode())) == PRINTED


def test_a_fiscal_year_is_not_taken_for_a_month():
    with pytest.raises(Refusal, match="Row 2, column month: “2019-20” is not a month"):
        read("budget", b"month,USD\n2019-20,1.3")


def test_daily_rates_loaded_as_budget_rates_are_refused():
    with pytest.raises(Refusal, match="but row 2 gives"):
        read("budget", b"date,USD\n2019-04-01,1.3\n2019-04-02,1.31")
