"""The fitted models as a document, so that diagnostics show what the run itself used."""

from dataclasses import asdict

from forexweb.documents import Document
from riskcore.risk.simulation import Models
from riskcore.spend import ClassicFit, PoolFit, SeriesFit, Term


def describe_fits(models: Models) -> Document:
    return {
        "rates": models.rates.coefficients,
        "spend": {
            f"{fund} {currency}": {"fund": fund, "currency": currency} | _describe(fit)
            for (fund, currency), fit in models.spend_fits.items()
        },
    }


def terms_in(fit: Document) -> list[Term]:
    return [Term(**term) for term in fit.get("terms", [])]


def _describe(fit: SeriesFit) -> Document:
    shared = {"start": fit.start, "fitted": fit.fitted.tolist()}
    if isinstance(fit, ClassicFit):
        return shared | {
            "warm_up": fit.warm_up,
            "origin": fit.origin,
            "terms": list(map(asdict, fit.terms)),
            "t_values": fit.t_values,
            "p_values": fit.p_values,
        }
    assert isinstance(fit, PoolFit)
    return shared | {"warm_up": 1, "members": [[name.to_dict(), weight] for name, weight in fit.members]}
