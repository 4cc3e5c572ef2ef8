"""Writers of one table in every form that is read, and a check that no reader crashes."""

import csv
import io
import zipfile
from datetime import date
from html import escape

import pytest
import xlsxwriter
import xlwt

ODF = "urn:oasis:names:tc:opendocument:xmlns"


def text(sheets):
    out = io.StringIO()
    csv.writer(out).writerows(row for rows in sheets.values() for row in rows)
    return out.getvalue().encode()


def cells_of(rows):
    return [(down, across, cell) for down, row in enumerate(rows) for across, cell in enumerate(row) if cell != ""]


def xlsx(sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "default_date_format": "d-mmm-yy"}) as book:
        book.set_properties({"created": date(2020, 1, 1)})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cell in cells_of(rows):
                sheet.write(*cell)
    return out.getvalue()


def xls(sheets):
    out, book, day = io.BytesIO(), xlwt.Workbook(), xlwt.easyxf(num_format_str="D-MMM-YY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for cell in cells_of(rows):
            sheet.write(*cell, *([day] if isinstance(cell[2], date) else []))
    book.save(out)
    return out.getvalue()


def tagged(sheets, sheet, row, cell):
    return "".join(
        sheet.format(name, "".join(row.format("".join(map(cell, cells or [""]))) for cells in rows))
        for name, rows in sheets.items()
    )


def ods(sheets):
    def cell(value):
        if value == "":
            return "<table:table-cell/>"
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        kind, attribute = ("date", "date-value") if isinstance(value, date) else ("float", "value")
        return f'<table:table-cell office:value-type="{kind}" office:{attribute}="{value}"/>'

    tables = tagged(
        sheets, '<table:table table:name="{}">{}</table:table>', "<table:table-row>{}</table:table-row>", cell
    )
    spaces = " ".join(f'xmlns:{name}="{ODF}:{name}:1.0"' for name in ("office", "table", "text"))
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{ODF}:manifest:1.0"/>',
        "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
    }
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), member)
    return out.getvalue()


def xml(sheets):
    def cell(value):
        kind = "Number" if isinstance(value, int | float) else "String"
        return f'<Cell><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    tables = tagged(sheets, '<Worksheet ss:Name="{}"><Table>{}</Table></Worksheet>', "<Row>{}</Row>", cell)
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{tables}</Workbook>'.encode()


def html(sheets):
    tables = tagged(
        sheets, "<h1>{}</h1><table>{}</table>", "<tr>{}</tr>", lambda cell: f"<td>{escape(str(cell))}&nbsp;"
    )
    return f"<html><body>{tables}</body></html>".encode()


def mhtml(sheets):
    start = (
        b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="part"\n\n--part\nContent-Type: text/html\n\n'
    )
    return start + html(sheets) + b"\n--part--\n"


@pytest.fixture(scope="session")
def writers():
    return {writer.__name__: writer for writer in (text, xlsx, xls, ods, xml, html, mhtml)}


@pytest.fixture(autouse=True)
def no_reader_crashes(caplog):
    """`read` turns a crash into a refusal and logs it, which must not pass for a sound refusal here."""
    yield
    assert not [record.exc_info for record in caplog.get_records("call") if record.name.startswith("forexweb.extracts")]
