"""The hedging workbench, as plain figures. `terms` are those of `forms.HedgingForm`, in per cent."""

from dataclasses import asdict, replace
from typing import Any, cast

from forexweb._storage.documents import Document
from forexweb.accounts.models import User
from forexweb.books.models import Import
from forexweb.runs.models import Method, Run
from forexweb.studies import _booking
from forexweb.studies import _results as results
from forexweb.studies._base_run import Base
from riskcore import Message, Refusal
from riskcore.hedging._dealer import Dealer, dealer_for
from riskcore.hedging._workbench import Hedge, Workbench
from riskcore.hedging.market import month_ends, stored_interest
from riskcore.hedging.objectives import Objective
from riskcore.hedging.optimiser import Choice, optimise
from riskcore.rates.curves import Curve, curves_at, years_between
from riskcore.risk._reduce.measures import shared_bins


def compare(base: Base, terms: Document) -> results.Strategies:
    desk = _desk(base, terms)
    return _compared(base, terms, desk, _strategies(desk, terms))


def best(base: Base, terms: Document) -> results.BestHedge:
    desk = _desk(base, terms)
    return _best(base, terms, desk, _frontier(desk, terms))


def book(base: Base, terms: Document, strategy: str, run: int, user: User, *, confirmed: bool = False) -> Import:
    """Add a strategy's contracts to the hedge book, shared among the funds by what each has left to hedge."""
    desk = _desk(base, terms)
    hedge = _frontier(desk, terms)[-1].hedge if strategy == "best" else _strategies(desk, terms).get(strategy, [])
    deals = _booking.deals_of(base, desk, {strategy: hedge})
    return _booking.book(Run.objects.get(pk=run), terms, deals, strategy, user, confirmed=confirmed)


def _bookable_strategies(base: Base, terms: Document) -> results.BookableStrategies:
    """The comparison with the deals behind it, so that a page books exactly what it showed."""
    desk = _desk(base, terms)
    hedges = _strategies(desk, terms)
    return {**_compared(base, terms, desk, hedges), "deals": _booking.deals_of(base, desk, hedges)}


def _bookable_best(base: Base, terms: Document) -> results.BookableBest:
    desk = _desk(base, terms)
    frontier = _frontier(desk, terms)
    deals = _booking.deals_of(base, desk, {"best": frontier[-1].hedge})
    return {**_best(base, terms, desk, frontier), "deals": deals}


def _compared(base: Base, terms: Document, desk: Workbench, hedges: dict[str, Hedge]) -> results.Strategies:
    prices, notes = _prices_used(base, terms)
    return {
        "strategies": {name: cast(results.Appraisal, desk.appraise(hedge)) for name, hedge in hedges.items()},
        "histogram": shared_bins([desk.variance + desk.gain(hedge) for hedge in hedges.values()]),
        "market": {
            currency: {
                "uncovered": desk.uncovered[currency].tolist(),
                "forwards": [quote.forward for quote in dealer.monthly],
                "volatilities": [quote.volatility for quote in dealer.monthly],
            }
            for currency, dealer in desk.markets.items()
        },
        "prices": prices,
        "notes": results.notes_of(notes),
    }


def _best(base: Base, terms: Document, desk: Workbench, frontier: list[Choice]) -> results.BestHedge:
    hedge, objective, (prices, notes) = frontier[-1].hedge, _objective(desk, terms), _prices_used(base, terms)
    contracts = [
        {"currency": currency, "share": abs(each.amount / float(desk.uncovered[currency][each.month]))}
        | asdict(each)
        | {"day": each.day and str(each.day)}
        for currency, each in hedge
    ]
    return {
        "unhedged": objective(-desk.variance),
        "frontier": [{"cost": each.cost, "risk": each.risk} for each in frontier],
        # With the carry handed back, what is left of the gain is protection alone.
        "without_carry": objective(-desk.variance - desk.gain(hedge) - desk.carry(hedge)),
        "figures": cast(results.Appraisal, desk.appraise(hedge)),
        "contracts": cast(list[results.ChosenContract], contracts),
        "prices": prices,
        "notes": results.notes_of(notes),
        "search": results.notes_of(frontier[-1].notes),
    }


def _desk(base: Base, terms: Document) -> Workbench:
    simulation = base[0]
    if simulation.settings.method == Method.CLASSIC:
        raise Refusal("Hedges are sized in foreign units, which a classic run does not forecast. Use a calibrated run.")
    return Workbench.of(simulation.of_fund(terms["fund"]), _dealers(base, terms))


def _dealers(base: Base, terms: Document) -> dict[str, Dealer]:
    """What is typed comes first, then the prices frozen with the run."""
    simulation, models = base
    settings, dealers = simulation.settings, {}
    for currency, volatilities in zip(models.rates.currencies, models.rates.volatility(settings.months), strict=True):
        curve, lender = simulation.curves.get(currency), _with_interest(base, currency)
        interest, foreign, volatility = (
            None if terms[name] is None else terms[name] / 100
            for name in ("interest", f"interest_{currency}", f"volatility_{currency}")
        )
        if interest is None:
            interest = stored_interest(lender, settings) if lender else 0.0
        dealer = dealer_for(
            settings,
            simulation.spots[currency],
            volatilities,
            home_interest=interest,
            foreign_interest=interest if foreign is None and not curve else foreign,
            forwards=terms[f"forwards_{currency}"],
            volatility=volatility,
            fee=terms["fee"] / 100,
            curve=curve,
        )
        # Terms without this key are in reports that counted no interest on premiums, and must verify as published.
        dealers[currency] = replace(dealer, finances_premiums=terms.get("finances_premiums", False))
    return dealers


def _with_interest(base: Base, currency: str) -> Curve | None:
    """The interest is the home currency's, so another currency's curve will do."""
    curves = base[0].curves
    return next((each for each in (curves.get(currency), *curves.values()) if each and len(each.interest)), None)


def _prices_used(base: Base, terms: Document) -> tuple[dict[str, results.PriceSources], list[Message]]:
    """Where each price came from (typed, stored, parity, model or none), and what is amiss with the stored ones."""
    simulation, models = base
    settings = simulation.settings
    prices: dict[str, Any] = {}
    for currency in models.rates.currencies:
        curve = simulation.curves.get(currency)
        parity = terms[f"interest_{currency}"] is not None
        forwards = "typed" if terms[f"forwards_{currency}"] else "parity" if parity else "stored" if curve else "none"
        volatility = "stored" if curve and len(curve.volatilities) else "model"
        interest = "stored" if _with_interest(base, currency) else "none"
        prices[currency] = {
            "forwards": forwards,
            "volatility": volatility if terms[f"volatility_{currency}"] is None else "typed",
            "interest": interest if terms["interest"] is None else "typed",
            "quoted": curve and str(curve.quoted),
        }
    wanted = [code for code, used in prices.items() if {used["forwards"], used["volatility"]} & {"stored", "none"}]
    years = float(years_between(settings.rates_day, month_ends(settings))[-1])
    notes = curves_at(models.books.market, models.books.rates, settings.rates_day, wanted, years)[1]
    return prices, notes


def _strategies(desk: Workbench, terms: Document) -> dict[str, Hedge]:
    return {
        "none": [],
        "forward": desk.at_ratio("forward", terms["forward"] / 100),
        "option": desk.at_ratio("option", terms["option"] / 100, terms["strike"] / 100),
        "collar": desk.at_ratio("collar", terms["collar"] / 100, terms["cap"] / 100),
    }


def _objective(desk: Workbench, terms: Document) -> Objective:
    return Objective(terms["measure"], desk.confidence, terms["threshold"])


def _frontier(desk: Workbench, terms: Document) -> list[Choice]:
    bounds = (terms["lowest"] / 100, terms["highest"] / 100)
    return optimise(desk, _objective(desk, terms), terms["instruments"].split("+"), bounds, terms["strike"] / 100)
