"""Writing a checked extract into the books."""

from typing import Any

import pandas as pd

from forexweb.books import _registers
from forexweb.books._kinds import declared
from forexweb.books.imports import bulk
from forexweb.books.imports.preview import new_projects, unknown_funds
from forexweb.books.models import Fund, Import, Project
from forexweb.extracts import Extract
from riskcore import Refusal


def write(source: Import, extract: Extract) -> None:
    kind, rows = declared(source.kind), extract.rows
    if source.adds and not kind.may_add:
        raise Refusal("This kind of extract can only replace what the books hold.")
    if "project" in rows:
        Project.objects.bulk_create([Project(name=name) for name in new_projects(rows)])
    funds = _fund_ids(source, rows)
    if kind.write:
        kind.write(source, extract, funds)
    else:
        bulk.insert(kind.model, _as_stored(kind.model, rows.assign(source_id=source.pk), funds))


def _fund_ids(source: Import, rows: pd.DataFrame) -> dict[str, int]:
    """An unknown fund is added where the importer said, or stops the import. It is never dropped."""
    if unknown := unknown_funds(rows):
        if not source.new_funds:
            raise Refusal(
                "Row %(row)s, column FUND: the books do not have these funds: %(funds)s. "
                "Add them first, or give a category for them (--add-funds).",
                row=int(rows["row"][rows["fund"].isin(unknown)].iloc[0]),
                funds=", ".join(unknown),
            )
        _registers.add_funds(unknown, source.new_funds, source)
    return dict(Fund.objects.values_list("code", "pk"))


def _as_stored(model: Any, rows: pd.DataFrame, funds: dict[str, int]) -> pd.DataFrame:
    """The columns that the model has a field for."""
    fields = {field.attname: field for field in model._meta.fields}
    if "fund" in rows:
        rows = rows.assign(fund_id=rows["fund"].map(funds))
    if "month" in fields and "month" not in rows:
        rows = rows.assign(month=rows["date"].dt.strftime("%Y-%m"))
    rows = rows[[name for name in fields if name in rows]]
    optional = [name for name in rows if fields[name].null and rows[name].dtype.kind == "f"]
    return rows.assign(**{name: rows[name].astype(object).where(rows[name].notna(), None) for name in optional})
