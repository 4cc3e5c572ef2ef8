"""Latin hypercube draws of historical days, laid out so that the kernel reads memory in order.

Each historical day is one stratum. The days are shuffled once into a few decks. For each simulated
day, a group of as many paths as there are historical days takes one deck, cut at a random place, so
the group uses every historical day exactly once. A path's draws on different days are independent.
"""

from dataclasses import dataclass

import numpy as np

from riskcore.arrays import Floats, Integers

DECKS = 8
BLOCK = 512  # paths stepped together; their state stays in the first-level cache


@dataclass(frozen=True)
class Draws:
    """On `day`, block `b` (paths `edges[b]` to `edges[b + 1]`) reads the decks from `starts[b, day]` on."""

    edges: Integers
    starts: Integers


def shuffle_decks(residuals: Floats) -> Floats:
    """Currencies × (decks × (days + BLOCK)). A deck's head is repeated at its tail so that no block wraps."""
    days = residuals.shape[1]
    generator = np.random.default_rng(0)  # the seed of a run chooses the cuts
    order = np.concatenate([np.resize(generator.permutation(days), days + BLOCK) for _ in range(DECKS)])
    return np.ascontiguousarray(residuals, dtype=np.float32).take(order, axis=1)


def cut_decks(history: int, days: int, paths: int, seed: int | None) -> Draws:
    """The draws of `days` simulated days from `history` historical ones. Asking for more days only appends."""
    groups = -(-paths // history)
    generator = np.random.default_rng(None if seed is None else [seed, 1])
    deck, cut = np.divmod(generator.integers(DECKS * history, size=(days, groups)).T, history)
    firsts = (np.arange(groups)[:, None] * history + np.arange(0, history, BLOCK)).ravel()
    firsts = firsts[firsts < paths]
    group, place = np.divmod(firsts, history)
    starts = deck[group] * (history + BLOCK) + (cut[group] + place[:, None]) % history
    return Draws(np.append(firsts, paths), np.ascontiguousarray(starts))
