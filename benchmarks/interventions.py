"""How often the classic model finds a planted intervention, and how often it invents one."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.timing import show
from riskcore.arrays import Floats
from riskcore.spend import ClassicFit, Term, fit_spend

MONTHS = pd.period_range(end="2020-12", periods=120, freq="M")
SERIES = 300
SIZE = 5.0  # in standard deviations of the noise's innovations; for a trend, in each month
MARGIN = 24  # nothing is planted this near either end, so a seasonal pulse is seen twice at least
NOISES = {"white noise": 0.0, "AR(1) noise, 0.5": 0.5}
KINDS = ("pulse", "seasonal_pulse", "level_shift", "trend")


def noise(rng: np.random.Generator, carry: float) -> Floats:
    values = rng.standard_normal(len(MONTHS))
    values[0] /= np.sqrt(1 - carry**2)
    for month in range(1, len(values)):
        values[month] += carry * values[month - 1]
    return values


def effect(kind: str, first: int) -> Floats:
    since = np.arange(len(MONTHS)) - first
    shapes = {"pulse": since == 0, "seasonal_pulse": since % 12 == 0, "level_shift": 1.0, "trend": since + 1.0}
    return np.where(since >= 0, shapes[kind], 0.0)


def planted(kind: str, carry: float, count: int, size: float) -> Iterator[tuple[int, Floats]]:
    """Series with one intervention of either sign, each with the position of its first month."""
    rng = np.random.default_rng([1, KINDS.index(kind)])
    for _ in range(count):
        first = int(rng.integers(MARGIN, len(MONTHS) - MARGIN))
        yield first, noise(rng, carry) + rng.choice([-size, size]) * effect(kind, first)


def found(values: Floats) -> list[Term]:
    """The automatic model's terms other than the constant."""
    history = pd.DataFrame({"spend": values - values.min() + 10}, index=MONTHS)
    (fit,) = fit_spend(history, "classic").fits
    assert isinstance(fit, ClassicFit)
    return [term for term in fit.terms if term.kind != "constant"]


def date_errors(kind: str, carry: float, count: int = SERIES, size: float = SIZE) -> Floats:
    """For each series, the months from the planted date to the nearest term of its kind; infinite if there is none."""
    errors = []
    for first, values in planted(kind, carry, count, size):
        dates = [MONTHS.get_loc(term.month) for term in found(values) if term.kind == kind]
        errors.append(min((abs(date - first) for date in dates), default=np.inf))
    return np.array(errors)


def informed_rate(kind: str, carry: float, count: int, size: float) -> float:
    """The share dated exactly by least squares that is told the kind and the noise, and seeks only the date."""

    def filtered(values: Floats) -> Floats:
        white = values[..., 1:] - carry * values[..., :-1]
        return white - white.mean(axis=-1, keepdims=True)

    dates = np.arange(2, len(MONTHS))
    shapes = filtered(np.array([effect(kind, date) for date in dates]))
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True)
    series = planted(kind, carry, count, size)
    return float(np.mean([dates[np.abs(shapes @ filtered(values)).argmax()] == first for first, values in series]))


def false_additions(carry: float, count: int = SERIES) -> Floats:
    """For each series of plain noise, the interventions added."""
    rng = np.random.default_rng(2)
    return np.array([sum(term.month is not None for term in found(noise(rng, carry))) for _ in range(count)])


def main() -> None:
    for label, carry in NOISES.items():
        for kind in KINDS:
            size = "5 sd a month" if kind == "trend" else "5 sd"
            show(f"{label}: {kind} of {size}, right in kind and month", f"{np.mean(date_errors(kind, carry) == 0):.1%}")
        errors = date_errors("trend", carry, size=SIZE / 12)
        informed = informed_rate("trend", carry, SERIES, SIZE / 12)
        show(
            f"{label}: trend of 5 sd a year, right in kind and month",
            f"{np.mean(errors == 0):.1%} ({informed:.1%} if told the kind and the noise)",
        )
        show(f"{label}: trend of 5 sd a year, within 3 months", f"{np.mean(errors <= 3):.1%}")
        added = false_additions(carry)
        show(f"{label}: interventions invented", f"{added.mean():.2f} a series; none in {np.mean(added == 0):.1%}")
