"""Bytes to numbered rows of text. The form is judged by content, since SAP saves UTF-16 text as .xls."""

import codecs
import csv
import io
import unicodedata
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from riskcore.messages import Refusal

Row = tuple[int, list[str]]  # its number in a spreadsheet program, and its cells
Sheet = Callable[[], Iterator[Row]]  # each call starts again from the top

SEPARATORS = ",;\t|"
TOP_ROWS = 300  # how far down a header is looked for: Valet lists every series above its own
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Byte by byte, so that a UTF-8 file with one letter pasted in from Windows keeps its other accents.
codecs.register_error("forex.windows-1252", _as_windows_1252)


def open_text(content: bytes) -> io.TextIOWrapper:
    """Decode as the text is read: a large ledger is never held twice."""
    start = content[:400]
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif start[1::2].count(0) > len(start) / 4:
        encoding = "utf-16-le"
    elif start[::2].count(0) > len(start) / 4:
        encoding = "utf-16-be"
    else:
        return io.TextIOWrapper(io.BytesIO(content), "utf-8-sig", "forex.windows-1252")
    return io.TextIOWrapper(io.BytesIO(content), encoding, "replace")


def sheets_of(content: bytes) -> list[Sheet]:
    """Every way to cut the file into cells. The right one is the one in which a header is found."""
    if content.startswith(_WORKBOOK_SIGNATURES):
        raise Refusal("This is a workbook or an archive. Save the table as CSV and load that.")
    start = open_text(content).read(100_000)
    if not start.strip():
        raise Refusal("The file is empty.")
    return [partial(_split, content, separator) for separator in SEPARATORS if separator in start]


def _split(content: bytes, separator: str) -> Iterator[Row]:
    # SAP's ruled list never quotes, so there a quotation mark is only a character.
    ruled = separator == "|" and "\n|" in "\n" + open_text(content).read(100_000)
    reader = csv.reader(
        open_text(content),
        delimiter=separator,
        quoting=csv.QUOTE_NONE if ruled else csv.QUOTE_MINIMAL,
        skipinitialspace=True,
    )
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            # An unclosed quotation mark swallows the rows after it, which would otherwise vanish without a word.
            if reader.line_num != number and any(_holds_rows(cell, separator, len(cells)) for cell in cells):
                raise _unclosed_quote(number)
            yield number, cells
    except csv.Error:
        raise _unclosed_quote(number + 1) from None


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    return "\n" in cell and cell.count(separator) >= max(width - 1, 1)


def _unclosed_quote(row: int) -> Refusal:
    return Refusal("Row %(row)s cannot be split into cells. Look for a quotation mark that is not closed.", row=row)


def top(sheet: Sheet) -> list[Row]:
    """The first rows, tidied, as far as they can be split: the wrong separator may stumble on a sound file."""
    rows = []
    try:
        for number, cells in islice(sheet(), TOP_ROWS):
            rows.append((number, [tidy(cell) for cell in cells]))
    except Refusal:
        pass
    return rows


def tidy(cell: str) -> str:
    """The cell as it looks: single plain spaces, none at the ends, nothing invisible."""
    cell = " ".join(cell.split())
    if not cell.isprintable():
        cell = "".join(filter(str.isprintable, cell)).strip()
    return cell if cell.isascii() else unicodedata.normalize("NFC", cell)


def fold(words: str) -> str:
    """Letters and digits only, without case or accents, for comparing names."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", words).casefold()))
