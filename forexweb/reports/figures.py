"""The figures that a report adds to its run's. They follow from the run's inputs and the report's basis alone."""

from dataclasses import asdict, replace
from datetime import date

from forexweb.documents import Document
from forexweb.runs.frozen import thaw
from forexweb.studies.attachments import COMPUTE
from riskcore import Refusal
from riskcore.backtest.origins import score_simulation
from riskcore.risk.bias import budget_record, expected_bias
from riskcore.risk.bridge import bridge
from riskcore.risk.inputs import Books, Settings
from riskcore.risk.outlook import outlook
from riskcore.risk.simulation import Models, Simulation, fit_models, simulate


def compute(models: Models, settings: Settings, first_month: int, basis: Document) -> Document:
    books, simulation = models.books, simulate(models, settings)
    return {
        "outlook": _outlook(models, settings, first_month),
        "bias": {currency: expected_bias(simulation, currency) for currency in simulation.rates},
        "budget_record": budget_record(books.budget, books.rates[list(simulation.rates)]),
        "since": _since(basis["previous"], books, simulation) if basis["previous"] else None,
        "studies": [COMPUTE[study["kind"]]((simulation, models), study["terms"]) for study in basis["studies"]],
    }


def plain_settings(settings: Settings) -> Document:
    return asdict(settings) | {"as_of": str(settings.as_of)}


def _outlook(models: Models, settings: Settings, first_month: int) -> Document:
    """The year may need budget rates beyond the run's horizon. Without them the report says what it lacks."""
    try:
        return dict(outlook(models, settings, first_month))
    except Refusal as refusal:
        return {"lacking": [reason.to_dict() for reason in refusal.reasons]}


def _since(previous: Document, books: Books, simulation: Simulation) -> Document:
    old = Settings(**previous["settings"] | {"as_of": date.fromisoformat(previous["settings"]["as_of"])})
    models = fit_models(thaw(previous["inputs"]), old, previous["garch"])
    return {
        "bridge": bridge(models, old, previous["var"], simulation),
        # With the hedges that the forecast knew, since one booked later is no error of the forecast.
        "scores": score_simulation(
            simulate(models, old), replace(books, hedges=models.books.hedges), simulation.settings.last_month
        ),
    }
