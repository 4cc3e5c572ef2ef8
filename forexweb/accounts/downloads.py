"""Files sent to a user, each noted in the audit trail."""

import re

import pandas as pd
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from forexweb.accounts import audit
from forexweb.accounts.models import Action

FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def download(user: object, content: bytes, name: str, content_type: str) -> HttpResponse:
    name = re.sub(r"[\x00-\x1f\x7f/\\]", "_", name)
    audit.record(user, Action.DOWNLOAD, name)
    return HttpResponse(content, content_type, headers={"Content-Disposition": content_disposition_header(True, name)})


def csv_download(user: object, rows: pd.DataFrame, name: str) -> HttpResponse:
    """Text that a spreadsheet would run as a formula gets an apostrophe. Numbers stay numbers."""
    safe = rows.astype(object).map(_as_text).rename(columns=_as_text)
    return download(user, safe.to_csv(index=False).encode("utf-8-sig"), name, "text/csv; charset=utf-8")


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell
