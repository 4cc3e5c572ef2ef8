import pytest
from arch.data import wti

from forexweb.extracts import Options, is_code, read, to_csv
from riskcore.messages import Refusal

TABLES = [
    ("rates", "date,currency,rate\n2021-05-31,{},60"),
    ("rates", "date,{}\n2021-05-31,60"),
    ("budget", "month,currency,rate\n2021-05,{},60"),
    ("budget", "month,{}\n2021-05,60"),
    ("budget", "currency,2021-05\n{},60"),
    ("payments", "date,fund,currency,amount\n2021-05-31,L101,{},60"),
    ("hedges", "date,fund,currency,kind,amount,rate\n2021-05-31,L101,{},forward,5,60"),
    ("models", "fund,currency,term,lag,month,coefficient\nL101,{},automatic,,,"),
]
LEDGER = "BFY,FP,DT,FUND,CK,FRNAMT,AMOUNT\n2021,1,KR,L101,{},5,300"


def test_a_code_is_a_currency_or_a_commodity():
    assert all(map(is_code, ["USD", "OIL", "B7", "ABCDEFGHIJ"]))
    assert not any(map(is_code, ["", "X", "ALL", "TOTAL", "oil", "7B", "ABCDEFGHIJK", "OIL\n", "ÉTÉ"]))


@pytest.mark.parametrize("code", ["OIL", "DIESEL", "GOLD"])
@pytest.mark.parametrize(("kind", "text"), TABLES)
def test_a_commodity_is_read_with_a_note(kind, text, code):
    extract = read(kind, text.format(code).encode())
    assert extract.rows["currency"].tolist() == [code]
    assert f"{code} is not a currency, so it was read as a commodity." in map(str, extract.notes)


def test_real_oil_prices_read_back():
    prices = wti.load().iloc[-500:, 0].rename("WTI")
    extract = read("rates", prices.to_csv().encode())
    assert extract.rows["rate"].astype(float).tolist() == prices.dropna().tolist()
    assert to_csv(read("rates", to_csv(extract).encode())) == to_csv(extract)


@pytest.mark.parametrize("heading", ["Oil", "V39079", "NOTES", "YEAR", "CORRA", "PRIME", "EURIBOR"])
def test_other_headings_are_no_commodities(heading):
    with pytest.raises(Refusal, match="currency, rate"):
        read("rates", f"date,{heading}\n2021-05-31,2.5".encode())


@pytest.mark.parametrize(
    "text",
    [
        "OBSERVATIONS\ndate,FXUSDCAD,OIL\n2021-05-31,1.25,60",
        "DATE,USD,OIL\n2021-05-31,1.25,see above",
        "DATE,CURRENCY,RATE,OIL\n2021-05-31,USD,1.25,60",
    ],
)
def test_a_heading_is_no_commodity_in_a_download_over_words_or_in_a_long_table(text):
    assert read("rates", text.encode()).ignored == ("OIL",)


@pytest.mark.parametrize(("heading", "code"), [("STERLING", "GBP"), ("CRUDE", "WTI")])
def test_a_mapping_comes_before_a_guess(heading, code):
    extract = read("rates", f"date,{heading}\n2021-05-31,1.7".encode(), Options(columns={heading: code}))
    assert extract.rows["currency"].tolist() == [code]


def test_a_ledger_holds_only_the_commodities_that_it_is_told_of():
    options = Options(commodities=("OIL",))
    assert read("ledger", LEDGER.format("OIL").encode(), options).rows["currency"].tolist() == ["OIL"]
    with pytest.raises(Refusal, match="“WTI” is not a currency"):
        read("ledger", LEDGER.format("WTI").encode(), options)


@pytest.mark.parametrize("price", ["0", "-37.63"])
@pytest.mark.parametrize(("kind", "text"), TABLES[:5])
def test_a_price_at_or_below_zero_is_refused_by_name(kind, text, price):
    with pytest.raises(Refusal, match=r"Row 2.*price of WTI"):
        read(kind, text.format("WTI").replace("60", price).encode())


@pytest.mark.parametrize(
    "text", ["date,USD,ALL\n2021-05-31,1.25,0.01", "date,currency,rate\n2021-05-31,USD,1.25\n2021-05-31,ALL,0.01"]
)
def test_rates_of_the_lek_are_read_under_its_name_in_the_books(text):
    extract = read("rates", text.encode())
    assert extract.rows.set_index("currency")["rate"].astype(float).to_dict() == {"LEK": 0.01, "USD": 1.25}


@pytest.mark.parametrize("code", ["ALL", "LEK", "all"])
@pytest.mark.parametrize(("kind", "text"), [*TABLES, ("ledger", LEDGER)])
def test_every_kind_of_file_takes_the_lek(kind, text, code):
    assert set(read(kind, text.format(code).encode()).rows["currency"]) == {"LEK"}


@pytest.mark.parametrize("heading", ["ALL/CAD", "FXALLCAD", "CAD per ALL", "Albanian lek"])
def test_a_heading_may_name_the_lek_in_any_way(heading):
    assert read("rates", f"date,{heading}\n2021-05-31,0.01".encode()).rows["currency"].tolist() == ["LEK"]


def test_the_word_all_is_no_currency():
    extract = read("rates", b"date,USD,All\n2021-05-31,1.25,3")
    assert (extract.rows["currency"].tolist(), extract.ignored) == (["USD"], ("All",))
    with pytest.raises(Refusal, match="“All” is not a currency"):
        read("ledger", LEDGER.format("All").encode())
