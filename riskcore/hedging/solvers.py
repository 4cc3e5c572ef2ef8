"""Minimising a measure of `losses − gains @ x` within bounds on `x` and a limit on `costs @ x`."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.optimize import OptimizeResult, linprog, minimize, nnls
from scipy.special import expit

from riskcore.arrays import Floats
from riskcore.hedging.objectives import Objective
from riskcore.messages import Message, Refusal

Smooth = Callable[[Floats], tuple[float, Floats]]  # losses → a value, and its gradient on each path
_HEAVY = 1e5  # a limit is then passed by about the inverse of its square


@dataclass(frozen=True)
class Programme:
    """In units that keep the numbers near one. The limits are `rows @ x <= limits`."""

    losses: Floats  # paths
    gains: Floats  # paths × instruments
    rows: Floats
    limits: Floats

    def at(self, x: Floats) -> Floats:
        return self.losses - self.gains @ x


def solve(programme: Programme, objective: Objective, start: Floats) -> Floats:
    """`start` is any feasible point. Every `x` is at least zero."""
    return _solve(programme, objective, start)[0]


def _solve(programme: Programme, objective: Objective, start: Floats) -> tuple[Floats, list[Message]]:
    """The solution, and what a reader must know where it is not proved to be the best."""
    if objective.name == "mean":
        return _solved(-programme.gains.mean(axis=0), A_ub=programme.rows, b_ub=programme.limits).x, []
    calm = _least_variance(programme)
    if objective.name == "variance":
        return calm, []
    if objective.name in ("cvar", "excess"):
        return _tail_programme(programme, objective, calm), []
    return _search(programme, objective, start, calm)


def _least_variance(programme: Programme) -> Floats:
    """The quadratic programme as non-negative least squares, which Lawson and Hanson's method ends exactly.

    Each limit becomes an equation with a slack of its own, weighted so heavily that it holds to rounding.
    """
    paths, size = programme.gains.shape
    both = np.column_stack([programme.gains, programme.losses])
    # The triangle of a QR decomposition gives the same variances as the paths do, in far fewer rows.
    factor = np.asarray(np.linalg.qr((both - both.mean(axis=0)) / paths**0.5, mode="r"))
    idle = np.eye(size, size + 1)[np.ptp(programme.gains, axis=0) < 1e-12]
    triangle = np.vstack([factor, idle / _HEAVY])  # of what changes no risk, such as a peg, buy the least
    binding = (programme.rows > 0).any(axis=1) | (programme.limits < 0)  # the others hold for any x of zero or more
    rows, limits = programme.rows[binding], programme.limits[binding]
    weights = _HEAVY / np.abs(rows).max(axis=1, initial=1e-12)
    system = np.block(
        [
            [weights[:, None] * rows, _HEAVY * np.eye(len(rows))],
            [triangle[:, :size], np.zeros((len(triangle), len(rows)))],
        ]
    )
    try:
        x = nnls(system, np.append(weights * limits, triangle[:, size]), maxiter=30 * system.shape[1])[0][:size]
    except RuntimeError as error:
        raise Refusal("The optimiser did not reach the least spread. Try one fund, or one instrument.") from error
    if not _allowed(programme, x):
        raise Refusal("The optimiser found no hedge within these bounds.")
    return x


def _search(programme: Programme, objective: Objective, start: Floats, calm: Floats) -> tuple[Floats, list[Message]]:
    """VaR and the chance move in steps, and are not convex: descend on a smoothed form from several good starts."""
    width = 0.1 * max(programme.at(calm).std(), 0.01)
    smooth = _near_var(objective.confidence) if objective.name == "var" else _chance(objective.threshold, width)
    starts = [start, calm, _tail_programme(programme, replace(objective, name="cvar"), calm)]
    descents = [_descend(programme, smooth, each) for each in starts]
    tried = starts + [each.x for each in descents if _allowed(programme, each.x)]
    notes = [Message("No method is sure to find the least of this measure, so a better hedge may exist.")]
    if unsettled := sum(not (each.success and _allowed(programme, each.x)) for each in descents):
        notes.append(
            Message(
                "Searches that stopped before they settled: %(count)s of %(all)s. This is the best hedge that was met, "
                "and by this measure is no worse than those for the spread and the expected shortfall.",
                count=unsettled,
                all=len(descents),
            )
        )
    return min(tried, key=lambda x: objective(programme.at(x))), notes


def _allowed(programme: Programme, x: Floats) -> bool:
    return bool((programme.rows @ x <= programme.limits + 1e-6).all())


def _tail_programme(programme: Programme, objective: Objective, guess: Floats) -> Floats:
    """Rockafellar and Uryasev's linear programme, through its dual, which has a row for each instrument, not each path.

    Only paths in or near the tail matter. It starts with those that are worst at the guess, and adds any that the
    solution pushes into the tail, so the result is exact.
    """
    count, is_cvar = len(programme.losses), objective.name == "cvar"
    most = 1 / (count * (1 - objective.confidence)) if is_cvar else 1 / count
    chosen = np.zeros(count, bool)
    chosen[np.argsort(programme.at(guess))[-max(int(3 * count * (1 - objective.confidence)), 50) :]] = True
    while True:
        losses, gains = programme.losses[chosen] - (0 if is_cvar else objective.threshold), programme.gains[chosen]
        limits = len(programme.limits)
        sum_to_one = {"A_eq": [np.append(np.full(len(losses), most), np.zeros(limits))], "b_eq": [1]} if is_cvar else {}
        dual = _solved(
            np.append(-most * losses, programme.limits),
            A_ub=sparse.csr_array(np.hstack([most * gains.T, -programme.rows.T])),
            b_ub=np.zeros(gains.shape[1]),
            bounds=[(0, 1)] * len(losses) + [(0, None)] * limits,
            **sum_to_one,
        )
        x = -dual.ineqlin.marginals
        tail = programme.at(x) > (-dual.eqlin.marginals[0] if is_cvar else objective.threshold) + 1e-7
        if not (tail & ~chosen).any():
            return x
        chosen |= tail


def _solved(costs: Floats, **constraints: object) -> OptimizeResult:
    result = linprog(costs, options={"presolve": False}, **constraints)
    if not result.success:
        raise Refusal("The optimiser found no hedge within these bounds.")
    return result


def _descend(programme: Programme, smooth: Smooth, start: Floats) -> OptimizeResult:
    def value_and_slope(x: Floats) -> tuple[float, Floats]:
        value, by_path = smooth(programme.at(x))
        return value, -by_path @ programme.gains

    within = {"type": "ineq", "fun": lambda x: programme.limits - programme.rows @ x, "jac": lambda x: -programme.rows}
    settings = {"maxiter": 100, "ftol": 1e-10}
    return minimize(
        value_and_slope,
        start,
        jac=True,
        method="SLSQP",
        bounds=[(0, None)] * len(start),
        constraints=within,
        options=settings,
    )


def _chance(threshold: float, width: float) -> Smooth:
    def smooth(losses: Floats) -> tuple[float, Floats]:
        beyond = expit((losses - threshold) / width)
        return float(beyond.mean()), beyond * (1 - beyond) / width / len(losses)

    return smooth


def _near_var(confidence: float) -> Smooth:
    """The mean of the losses ranked around the VaR."""

    def smooth(losses: Floats) -> tuple[float, Floats]:
        rank = len(losses) * (1 - confidence)
        first, last = int(0.6 * rank), int(1.4 * rank) + 1
        weights = np.zeros(len(losses))
        weights[np.argpartition(-losses, [first, last])[first:last]] = 1 / (last - first)
        return float(weights @ losses), weights

    return smooth
