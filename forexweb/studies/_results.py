"""The fields of each study's result, which are checked whenever one is read back."""

from collections.abc import Iterable
from typing import Literal, NotRequired, TypedDict

from forexweb._storage.documents import Document, Said
from riskcore import Message
from riskcore.contracts import Kind
from riskcore.policy.cover import Period, Review
from riskcore.policy.replay import Year
from riskcore.projects.costing import Costing, Summary
from riskcore.risk._reduce.measures import Measures
from riskcore.risk._statements.budget_rates import Choice
from riskcore.risk._statements.budget_rules import PastYear

Bins = dict[str, list]  # as `shared_bins` gives them


class ScenarioRow(TypedDict):
    fund: str
    period: str
    base: Measures
    scenario: Measures


class WhatIf(TypedDict):
    rows: list[ScenarioRow]
    histogram: Bins
    notes: list[Said]


class ExhaustingMoves(TypedDict):
    reserve: float
    chance: float  # that the run as it stands loses more
    moves: dict[str, float | None]  # by currency, and None where no move would use the reserve up


class Bridge(TypedDict):
    start: float  # the earlier run's VaR
    end: float
    steps: dict[str, float]


class Appraisal(Measures):
    premiums: float
    carry: float
    worst_cost: float


class MonthlyPrices(TypedDict):
    uncovered: list[float]
    forwards: list[float]
    volatilities: list[float]


class PriceSources(TypedDict):
    forwards: Literal["typed", "parity", "stored", "none"]
    volatility: Literal["typed", "stored", "model"]
    interest: Literal["typed", "stored", "none"]
    quoted: str | None  # the day of the stored prices


class Strategies(TypedDict):
    strategies: dict[str, Appraisal]
    histogram: Bins
    market: dict[str, MonthlyPrices]
    prices: NotRequired[dict[str, PriceSources]]  # these two are not in reports of 1.0.0
    notes: NotRequired[list[Said]]


class FrontierPoint(TypedDict):
    cost: float
    risk: float


class ChosenContract(TypedDict):
    """The fields of a `Contract` that a page shows, and its share of its month's uncovered amount."""

    currency: str
    share: float
    kind: Kind
    month: int
    day: str | None
    amount: float
    rate: float
    premium: float


class BestHedge(TypedDict):
    unhedged: float
    frontier: list[FrontierPoint]
    without_carry: float
    figures: Appraisal
    contracts: list[ChosenContract]
    prices: dict[str, PriceSources]
    notes: list[Said]  # on the prices
    search: list[Said]  # why a better hedge may exist, if one may


Deal = tuple[str, str, str, str, str, str, str, str]  # a line of a file of hedges: `HEDGE_COLUMNS`, then its project


class BookableStrategies(Strategies):
    deals: dict[str, list[Deal]]  # by strategy


class BookableBest(BestHedge):
    deals: dict[str, list[Deal]]


class Cover(Review):
    notes: list[Said]


class CoverInReport(TypedDict):
    day: NotRequired[str]  # absent if cover could not be reviewed, and then the notes say why
    periods: list[Period]
    notes: list[Said]


class Replay(TypedDict):
    years: list[Year]
    full_months: int
    notes: list[Said]


class BudgetRates(TypedDict):
    """A `Proposal` without its paths."""

    lead: int  # months from the as-of date to the budget's first
    stakes: dict[str, tuple[float, float, float]]  # each currency's spot, expected amount and expected cost
    choices: list[Choice]
    chosen: int  # its place among the choices
    past: list[PastYear]
    notes: list[tuple[str, Said]]  # each with its subject, if it has one


class ProjectsInReport(Costing):
    notes: list[Said]


class InReport(TypedDict, total=False):
    """Any study in a report. Only the report's basis tells its kind, by which `attachments` checks the rest."""

    rows: list[Document]  # of a scenario or of the projects
    histogram: Bins
    strategies: dict[str, Appraisal]
    market: dict[str, MonthlyPrices]
    prices: dict[str, PriceSources]
    summaries: dict[str, Summary]
    day: str
    periods: list[Period]
    notes: list[Said]


def notes_of(messages: Iterable[Message]) -> list[Said]:
    return [{"text": each.text, "values": each.values} for each in messages]
