"""How far the rates would have to move to use up a reserve."""

from scipy.optimize import brentq

from riskcore.risk._reduce.sums import total
from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk.inputs import ALL


def exhausting_moves(steady: Simulation, reserve: float, currencies: list[str]) -> dict[str, float | None]:
    """The smallest immediate and lasting move, as a share of the rate, at which the variance uses up the reserve.

    It is zero if the reserve is used up already, and None if no move from −95% to +400% does it. `steady` has
    spending as expected. ALL moves every currency at once.
    """
    left = reserve + float(total(steady.at_centre())[0])
    return {currency: _exhausting_move(steady, left, currency) if left > 0 else 0.0 for currency in currencies}


def _exhausting_move(steady: Simulation, left: float, currency: str) -> float | None:
    moving = steady.only(lambda each: currency in (ALL, each.currency))

    def variance(move: float) -> float:
        return float(total(moving.at_centre(dict.fromkeys(steady.spots, 1 + move)))[0])

    floor, moves = variance(0) - left, []
    for ladder in ((0.05, 0.15, 0.4, 1, 4), (-0.05, -0.15, -0.4, -0.95)):
        if beyond := next((move for move in ladder if variance(move) < floor), None):
            moves.append(brentq(lambda move: variance(move) - floor, 0, beyond, xtol=1e-7))
    return min(moves, key=abs, default=None)
