import io
import os
import random
import zipfile
from contextlib import suppress
from datetime import date

import pytest

from forexweb.extracts import read, to_csv
from riskcore.messages import Refusal

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))  # raise it for a longer search
LEDGER = [
    ["GJAHR", "MONAT", "BLART", "GEBER", "WAERS", "WRBTR", "DMBTR", "BUDAT", "SHKZG"],
    [2019, 2, "KR", "L101", "USD", 100, 130.5, date(2018, 5, 3), "S"],
    [2019, 3, "KR", "C503", "EUR", 10, 15.25, date(2018, 6, 14), "H"],
    ["", "", "", "", "", "", 145.75, "", ""],
]
TEXTS = [
    ("rates", 'SERIES\nid,label\nA,USD_NOON\n\nOBSERVATIONS\ndate,A,FXCADGBP\n2018-05-03,"1.25",0.5\n14/5/2018,1.3,\n'),
    ("rates", '{"seriesDetail":{"FXUSDCAD":{"label":"x"}},"observations":[{"d":"2019-01-02","FXUSDCAD":{"v":"1.3"}}]}'),
    ("rates", '<data><observations><o d="2019-01-02"><v s="FXUSDCAD">1.3</v></o></observations></data>'),
    ("rates", "date,currency,rate\n2019-01-02,USD,1.3\n2019-01-03,EUR,\n"),
    ("budget", "month,currency,rate\n2018-05,USD,1.25\nJun-18,EUR,1.5\n"),
    ("budget", "FY,quarter,USD\n2019,Q1,1.25\n2018-19,2,1.5\n"),
    ("budget", "FY,period,USD\n2019,1,1.25\n2019,2,1.5\n"),
    ("budget", "currency,FY19 Q1,FY19 Q2\nUSD,1.25,1.3\nEUR,1.5,\n"),
    ("models", "fund,currency,term,lag,month,coefficient\nL101,USD,ar,1,,0.5\nC503,EUR,automatic,,,\n"),
    ("rates", "date,USD,OIL,ALL\n2019-01-02,1.3,60.5,0.01\n2019-01-03,,61,\n"),
    ("payments", "date,fund,currency,amount,project\n2021-05-31,L101,USD,5.5,Jets\n14/6/2021,C5,OIL,-2,\n,,,3.5,\n"),
    ("hedges", "date,fund,ccy,kind,amount,rate,premium\n2021-05-31,L1,USD,put,5,1.2,0.1\n2021-06-30,L1,OIL,fwd,-2,6,"),
]
SCRAPS = [
    b"",
    b"",
    *(scrap.encode() for scrap in '09,.;-e"\n\0 /(*é²٣<>{[․'),
    b"\xff\xff\xff\x7f",
    b"99999999",
    b"<![x",
]


def damaged(content, chance):
    if content.startswith(b"PK") and chance.random() < 0.8:  # or the checksum would catch it all
        out = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
            for name in old.namelist():
                hit = name.endswith(("sheet1.xml", "content.xml"))
                new.writestr(name, damaged(old.read(name), chance) if hit else old.read(name))
        return out.getvalue()
    for _ in range(chance.randint(1, 3)):
        start, scrap = chance.randrange(len(content)), chance.choice(SCRAPS)
        content = content[:start] + scrap + content[start + chance.choice([len(scrap), chance.randint(0, 6)]) :]
    return content


def read_or_refuse(kind, content, times):
    chance = random.Random(len(content))
    read(kind, content)
    for _ in range(times * ROUNDS):
        with suppress(Refusal):
            assert to_csv(read(kind, damaged(content, chance)))


@pytest.mark.parametrize("form", ["text", "xlsx", "xls", "ods", "xml", "html", "mhtml"])
def test_a_damaged_ledger_is_read_or_refused_but_never_crashes(writers, form):
    read_or_refuse("ledger", writers[form]({"Items": LEDGER}), 10 if form == "text" else 2)


@pytest.mark.parametrize(("kind", "text"), TEXTS, ids=range(len(TEXTS)))
def test_a_damaged_table_of_another_kind_is_read_or_refused_but_never_crashes(kind, text):
    read_or_refuse(kind, text.encode(), 6)
