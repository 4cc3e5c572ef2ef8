import io
import zipfile
from datetime import date

import pytest
import xlsxwriter

from forexweb.extracts import Ambiguity, Options, read, to_csv
from riskcore.messages import Refusal

HEADER = ["BFY", "FP", "DT", "FUND", "CK", "FRNAMT", "AMOUNT", "PDATE", "GL"]
INVOICE = [2019, 2, "KR", "L101", "USD", 100, 130.5, date(2018, 5, 3), 420]


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods", "xml", "html", "mhtml"])
def test_a_table_is_found_on_any_sheet_and_at_any_place(writers, form):
    table = [[], [], *(["", *row] for row in (HEADER, INVOICE, [*INVOICE[:2], "SA", *INVOICE[3:]]))]
    extract = read("ledger", writers[form]({"Empty": [], "Items": table, "Cover": [["Quarterly extract"]]}))
    assert to_csv(extract).splitlines()[1:] == ["2018-05,L101,USD,100.00,130.50"]
    assert extract.rows[["row", "account"]].to_numpy().tolist() == [[4, "420"]]
    assert extract.rows["posted"].dt.date.tolist() == [date(2018, 5, 3)]
    assert extract.left_out["text"][0] == "2019 | 2 | SA | L101 | USD | 100 | 130.5 | 2018-05-03 | 420"


def test_unread_sheets_and_codes_held_as_numbers_are_pointed_out(writers):
    extract = read("ledger", writers["xlsx"]({"Items": [HEADER, INVOICE], "More": [INVOICE]}))
    assert [note.values for note in extract.notes] == [{"sheets": "More"}, {"columns": "GL"}]


def test_two_sheets_with_a_table_ask_which_to_read(writers):
    content = writers["xls"]({"May": [HEADER, INVOICE], "Blank": [HEADER], "June": [HEADER, INVOICE, INVOICE]})
    with pytest.raises(Ambiguity) as raised:
        read("ledger", content)
    assert (raised.value.option, raised.value.choices) == ("sheet", ("May", "June"))
    assert len(read("ledger", content, Options(sheet="June")).rows) == 2
    with pytest.raises(Refusal, match="no sheet “July”"):
        read("ledger", content, Options(sheet="July"))


@pytest.mark.parametrize("decimal", [None, ","])
def test_a_number_cell_is_read_whatever_mark_the_text_beside_it_uses(writers, decimal):
    rows = [["month", "USD"], [date(2019, 4, 1), 1.285], [201905, "1,31"], ["2019-06", 0.00005]]
    extract = read("budget", writers["xlsx"]({"Rates": rows}), Options(decimal=decimal))
    assert list(map(str, extract.rows["rate"])) == ["1.285", "1.31", "0.00005"]


def test_cells_in_opposite_corners_of_a_sheet_are_refused_and_not_laid_out():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "constant_memory": False}) as book:
        book.add_worksheet().write_row(0, 0, [1, 2])
    moved = io.BytesIO()
    with zipfile.ZipFile(out) as old, zipfile.ZipFile(moved, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'r="B1"', b'r="XFD1048576"'))
    with pytest.raises(Refusal, match="far outside its table"):
        read("ledger", moved.getvalue())


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods", "xml", "html"])
def test_a_workbook_cut_short_is_refused(writers, form):
    content = writers[form]({"Items": [HEADER, *[INVOICE] * 50]})
    with pytest.raises(Refusal, match=r"damaged|cut short"):
        read("ledger", content[: len(content) * 2 // 3])
