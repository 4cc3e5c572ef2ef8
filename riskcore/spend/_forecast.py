"""One series' future spending, drawn a month at a time so that a million paths fit in memory."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from riskcore.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Forecast:
    """Iterating gives each month's paths, and the same ones every time."""

    fit: Any  # a `SeriesFit`
    ages: Integers  # months × paths: the past month that every series echoes
    stream: tuple[int, ...]  # the seed of this series' own draws

    def __iter__(self) -> Iterator[Floats]:
        draw = getattr(self.fit, "_draw_months", self.fit.draw)  # a caller's own model may draw all months at once
        return iter(draw(self.ages, np.random.default_rng(self.stream)))
