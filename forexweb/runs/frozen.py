"""The books as a document, so that later imports and renamings never change a run."""

from dataclasses import asdict

import pandas as pd
from django.conf import settings

from forexweb.books.models import Category, Fund
from forexweb.documents import Document
from riskcore.risk.inputs import HEDGE_COLUMNS, PAYMENT_COLUMNS, Books
from riskcore.spend import Term


def freeze(books: Books) -> Document:
    return {
        "home_currency": settings.HOME_CURRENCY,
        "first_month": settings.FIRST_MONTH,
        "categories": list(Category.objects.values("code", "name_en", "name_fr")),
        "funds": [
            {
                "code": fund.code,
                "name_en": fund.name_en,
                "name_fr": fund.name_fr,
                "category": books.categories[fund.code],
            }
            for fund in Fund.objects.filter(code__in=books.categories)
        ],
        "rates": _freeze_frame(books.rates.dropna(how="all")),
        "foreign": _freeze_frame(books.foreign),
        "home": _freeze_frame(books.home),
        "budget": _freeze_frame(books.budget),
        "payments": books.payments.to_numpy().tolist(),
        "hedges": books.hedges.to_numpy().tolist(),
        "planned_only": sorted(books.planned_only),
        "structures": [[*series, list(map(asdict, terms))] for series, terms in books.structures.items()],
    }


def thaw(inputs: Document) -> Books:
    rates = inputs["rates"]
    return Books(
        rates=pd.DataFrame(rates["data"], pd.DatetimeIndex(rates["index"]), rates["columns"], float),
        foreign=_thaw_monthly(inputs["foreign"], _series(inputs["foreign"])),
        home=_thaw_monthly(inputs["home"], _series(inputs["home"])),
        budget=_thaw_monthly(inputs["budget"], inputs["budget"]["columns"]),
        categories={fund["code"]: fund["category"] for fund in inputs["funds"]},
        payments=pd.DataFrame(inputs["payments"], columns=PAYMENT_COLUMNS),
        hedges=pd.DataFrame(inputs["hedges"], columns=HEDGE_COLUMNS),
        planned_only=frozenset(inputs["planned_only"]),
        structures={
            (fund, currency): [Term(**term) for term in terms] for fund, currency, terms in inputs["structures"]
        },
    )


def _freeze_frame(frame: pd.DataFrame) -> Document:
    cells = frame.astype(object).where(frame.notna(), None)
    return {"index": list(frame.index.astype(str)), "columns": list(frame.columns), "data": cells.to_numpy().tolist()}


def _thaw_monthly(stored: Document, columns: object) -> pd.DataFrame:
    return pd.DataFrame(stored["data"], pd.PeriodIndex(stored["index"], freq="M"), columns, float)


def _series(stored: Document) -> pd.MultiIndex:
    return pd.MultiIndex.from_tuples([tuple(each) for each in stored["columns"]], names=["fund", "currency"])
