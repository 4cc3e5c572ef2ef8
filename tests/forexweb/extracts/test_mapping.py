import pickle

import pytest

from forexweb.extracts import Options, UnknownColumns, fields_of, read

LEDGER = b"Extract;May\nBFY;FP;DT;Pot;CK;FRNAMT;AMOUNT;Memo\n2019;2;KR;L101;USD;1,00;1,30;X1\n"


def test_headings_that_are_not_recognised_are_offered_for_mapping():
    with pytest.raises(UnknownColumns) as raised:
        read("ledger", LEDGER)
    unknown = pickle.loads(pickle.dumps(raised.value))
    assert (unknown.headings, unknown.lacking) == (("Pot", "Memo"), ("FUND",))


def test_a_mapping_is_compared_folded_and_never_overrides_a_recognised_heading():
    extract = read("ledger", LEDGER, Options(columns={" POT": "FUND", "memo": "CK", "Absent": "GL"}))
    assert (extract.columns["Pot"], extract.columns["CK"], extract.ignored) == ("FUND", "CK", ("Memo",))
    assert list(map(str, extract.reading)) == [
        "The file is text, encoded as UTF-8.",
        "Cells are separated by “;”.",
        "The header is in row 2.",
        "The decimal mark is a comma.",
        "“2019” was read as the months from 2018-04 to 2019-03.",
    ]


def test_a_header_is_found_even_when_none_of_it_is_recognised():
    content = b"Treasury rates\nWhen,Money,Figure\n2019-01-02,USD,1.3\n"
    with pytest.raises(UnknownColumns) as raised:
        read("rates", content)
    assert (raised.value.headings, raised.value.lacking) == (("When", "Money", "Figure"), fields_of("rates"))
    mapping = dict(zip(raised.value.headings, raised.value.lacking, strict=True))
    assert len(read("rates", content, Options(columns=mapping)).rows) == 1


def test_a_column_of_rates_can_be_mapped_to_a_currency():
    extract = read("rates", b"date,Sterling\n2019-01-02,1.7", Options(columns={"Sterling": "GBP"}))
    assert extract.rows["currency"].tolist() == ["GBP"]
