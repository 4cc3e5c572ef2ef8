"""Each publisher's layout, on small files written for these tests. Their figures are near the market's."""

import json

import pytest

from forexweb.extracts import Ambiguity, Options, read
from riskcore.messages import Refusal

ECB_XML = """<g:Envelope xmlns:g="urn:g" xmlns="http://www.ecb.int/vocabulary/2002-08-01/eurofxref"><Cube>
<Cube time="2019-06-28"><Cube currency="USD" rate="1.14"/><Cube currency="CAD" rate="1.49"/>
</Cube></Cube></g:Envelope>"""
H10 = """Series Description,Pound,Franc
Unit:,Currency:_Per_GBP,Currency:_Per_USD
Multiplier:,1,1
Time Period,RXI$US_N.B.UK,RXI_N.B.SZ
2019-06-27,ND,ND
2019-06-28,1.27,0.976"""
RBA = """F11.1 EXCHANGE RATES
Title,A$1=USD,Trade-weighted Index May 1970 = 100,A$1=JPY
Description,AUD/USD Exchange Rate,Index,AUD/JPY Exchange Rate
Units,USD,Index,JPY
Publication date,01-Jul-2019,01-Jul-2019,01-Jul-2019
Series ID,FXRUSD,FXRTWI,FXRJY
28-Jun-2019,0.7,60.1,75.5"""
NORGES = """BASE_CUR;Base Currency;QUOTE_CUR;TENOR;UNIT_MULT;Unit Multiplier;TIME_PERIOD;OBS_VALUE
SEK;Swedish krona;NOK;SP;2;Hundreds;2019-06-28;91,8
I44;Import-weighted;NOK;SP;0;Units;2019-06-28;105,1
USD;US dollar;NOK;SP;0;Units;2019-06-28;8,52"""
IMF = """Representative Exchange Rates for Selected Currencies for June 2019
Currency\tJune 03, 2019
Euro(1)\tNA
U.K. pound(1)\t1.26
U.S. dollar\t1.0000

Currency\tJune 28, 2019
Korean won\t1,156.80"""
TCURR = """KURST,FCURR,TCURR,GDATU,UKURS,FFACT,TFACT
M,USD,CAD,79809371,1.31,0,0
P,USD,CAD,79809371,1.35,0,0
M,JPY,CAD,79809371,1.215,100,1
M,EUR,CAD,79809371,0.671-,1,1"""
OB08 = """ExRt,Valid from,Indir.quot,X,Ratio(from),From,Dir.quot.,Ratio (to),To
M,28.06.2019,0.823,X,100,JPY,0.00000,1,CAD
M,28.06.2019,,X,1,GBP,0.0137,10000,JPY"""
HMRC = """Country/Territories,Currency,Currency Code,Currency Units per £1,Start date,End date
Albania,Lek,ALL,139,01/06/2019,30/06/2019
USA,Dollar,USD,1.27,01/06/2019,30/06/2019
Ecuador,Dollar,USD,1.27,01/06/2019,30/06/2019"""
TREASURY = """Record Date,Country - Currency Description,Exchange Rate,Effective Date
2019-06-30,Euro Zone-Euro,0.879,2019-06-30
2019-06-30,Cuba-Chavito,1,2019-06-30
2019-06-30,Japan-Yen,107.8,2019-06-30"""
SNB = "CubeId;devkum\n\nDate;D0;D1;Value\n2019-06;M0;EUR1;1.117\n2019-06;M0;JPY100;0.915\n2019-06;M0;USD3M;0.98"
YAHOO = "Date,Open,High,Low,Close,Adj Close,Volume\n2019-06-28,1.5,1.5,1.4,1.4893,1.4893,0"
YFINANCE = "Price,Close,High,Low\nTicker,CAD=X,CAD=X,CAD=X\nDate,,,\n2019-06-28,1.31,1.32,1.3"
LAYOUTS = {
    "ecb xml": ("rates", "CAD", ECB_XML, {"EUR": 1.49, "USD": 1.49 / 1.14}),
    "ecb sdmx": (
        "rates",
        "EUR",
        "CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nGBP,EUR,2019-06-28,0.9",
        {"GBP": 1 / 0.9},
    ),
    "ecb portal": (
        "rates",
        "EUR",
        "DATE,TIME PERIOD,Yen (EXR.D.JPY.EUR.SP00.A)\n2019-06-28,x,122.6",
        {"JPY": 1 / 122.6},
    ),
    "fred": (
        "rates",
        "CAD",
        "DATE,DEXCAUS,DEXUSUK,DTWEXBGS\n2019-06-28,1.31,1.27,114",
        {"USD": 1.31, "GBP": 1.31 * 1.27},
    ),
    "h10": ("rates", "USD", H10, {"GBP": 1.27, "CHF": 1 / 0.976}),
    "england": ("rates", "GBP", "DATE,XUDLUSS,IUDBEDR\n28 Jun 2019,1.27,0.75", {"USD": 1 / 1.27}),
    "australia": ("rates", "AUD", RBA, {"USD": 1 / 0.7, "JPY": 1 / 75.5}),
    "norway": ("rates", "NOK", NORGES, {"SEK": 0.918, "USD": 8.52}),
    "czech day": (
        "rates",
        "CZK",
        "03.06.2019 #105\nzemě|měna|množství|kód|kurz\nJaponsko|jen|100|JPY|21,300",
        {"JPY": 0.213},
    ),
    "czech year": (
        "rates",
        "CZK",
        "Date|1 EUR|1 USD\n03.06.2019|25.8|\nDate|100 JPY|1 EUR\n04.06.2019|21.2|",
        {"EUR": 25.8, "JPY": 0.212},
    ),
    "imf": ("rates", "USD", IMF, {"GBP": 1.26, "KRW": 1 / 1156.8}),
    "tcurr": ("rates", "CAD", TCURR, {"USD": 1.31, "JPY": 0.01215, "EUR": 1 / 0.671}),
    "ob08": ("rates", "CAD", OB08, {"JPY": 1 / 82.3, "GBP": 137 / 82.3}),
    "yfinance": ("rates", "CAD", YFINANCE, {"USD": 1.31}),
    "hmrc": ("budget", "GBP", HMRC, {"USD": 1 / 1.27, "LEK": 1 / 139}),
    "treasury": ("budget", "USD", TREASURY, {"EUR": 1 / 0.879, "JPY": 1 / 107.8}),
    "switzerland": ("budget", "CHF", SNB, {"EUR": 1.117, "JPY": 0.00915}),
}


def found(extract):
    return dict(zip(extract.rows["currency"], extract.rows["rate"].astype(float), strict=True))


@pytest.mark.parametrize(("kind", "home", "text", "wanted"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_layout_is_read_as_it_comes(kind, home, text, wanted):
    extract = read(kind, text.encode(), Options(home))
    assert found(extract) == pytest.approx(wanted)
    assert extract.rows.iloc[:, 0].astype(str).str.startswith("2019-06").all()
    assert not [note for note in extract.notes if "market" in str(note)]


@pytest.mark.parametrize("name", ["h10", "australia", "tcurr", "ob08", "hmrc", "treasury"])
@pytest.mark.parametrize("form", ["xlsx", "html"])
def test_a_layout_reads_the_same_in_a_workbook(writers, name, form):
    kind, home, text, wanted = LAYOUTS[name]
    content = writers[form]({"Rates": [line.split(",") for line in text.splitlines()]})
    assert found(read(kind, content, Options(home))) == pytest.approx(wanted)


def test_a_mapping_may_repeat_what_a_layout_says():
    options = Options("GBP", columns={"Currency Code": "currency", "Start date": "month"})
    assert found(read("budget", HMRC.encode(), options)) == pytest.approx({"USD": 1 / 1.27, "LEK": 1 / 139})


def test_a_budget_asks_which_type_of_rate():
    with pytest.raises(Ambiguity) as raised:
        read("budget", TCURR.encode())
    assert found(read("budget", TCURR.encode(), Options(**raised.value.options_of("P")))) == {"USD": 1.35}


@pytest.mark.parametrize(
    "text",
    [
        YAHOO,
        'Date,Price,Open,High,Low,Change %\n"Jun 28, 2019",1.4893,1.5,1.5,1.4,0.1%',
        "date,rate\n2019-06-28,1.4893",
        json.dumps({"observations": [{"realtime_start": "", "date": "2019-06-28", "value": "1.4893"}]}),
    ],
)
def test_a_series_without_a_name_is_asked_about_whatever_was_remembered(text):
    with pytest.raises(Ambiguity) as raised:
        read("rates", text.encode(), Options(remembered={"Close": "USD"}))
    answer = raised.value.answers[raised.value.choices[0]]
    assert str(answer.label) == "1 EUR = 1.4893 CAD"
    assert found(read("rates", text.encode(), Options(**answer.options))) == {"EUR": 1.4893}


def test_a_multiplier_that_cannot_be_read_is_not_passed_over():
    with pytest.raises(Refusal, match="multiplier of 100"):
        read("rates", H10.replace(":,1,1", ":,1,100").encode(), Options("USD"))
