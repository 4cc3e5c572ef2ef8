"""The classic spend models that analysts pin or load."""

from dataclasses import asdict

from forexweb._storage.documents import Document
from forexweb.books import frames
from forexweb.books._kinds.declaration import Frozen, ImportKind
from forexweb.books._kinds.totals import totals
from forexweb.books.models import Import, Kind, Structure
from forexweb.extracts import Extract
from forexweb.extracts.kinds import spend_models
from riskcore.risk.inputs import Books


def _replaced(extract: Extract, adds: bool) -> Document:
    fixed, series = frames.structures(), extract.rows.drop_duplicates(["fund", "currency"])
    return {
        "replaces": totals(series[[each in fixed for each in zip(series["fund"], series["currency"], strict=True)]])
    }


def _write(source: Import, extract: Extract, funds: dict[str, int]) -> None:
    Structure.objects.bulk_create(
        Structure(
            source=source, fund_id=funds[fund], currency=currency, terms=list(map(asdict, spend_models.terms_of(rows)))
        )
        for (fund, currency), rows in extract.rows.groupby(["fund", "currency"])
    )


def _pinned(books: Books, months_back: int) -> list[tuple]:
    return [(*series, list(map(asdict, terms))) for series, terms in books.structures.items()]


def _values(entry: Structure) -> dict[object, object]:
    terms = (" ".join(str(part) for part in term.values() if part is not None) for term in entry.terms)
    return {f"{entry.fund.code} {entry.currency}": "; ".join(terms)}


MODELS = ImportKind(
    name=Kind.MODELS,
    label=Kind.MODELS.label,
    reader=spend_models,
    model=Structure,
    rule=None,  # a series has its latest model in force
    right="analyse",
    frozen={"structures": Frozen(_pinned, lambda pinned, funds: [each for each in pinned if each[0] in funds])},
    preview=_replaced,
    write=_write,
    outdated=lambda earlier, source: True,  # someone may mean to go back to an earlier model
    values=_values,
    counting=lambda model: model.objects.filter(pk__in=[each.pk for each in frames.structures().values()]),
)
