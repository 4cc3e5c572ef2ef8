"""Array types, and the checks that every simulation shares."""

from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from riskcore.messages import Refusal

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Method = Literal["calibrated", "classic"]

MAX_MONTHS = 24


def check_method(method: str) -> None:
    if method not in get_args(Method):
        raise Refusal("The method must be calibrated or classic, not %(method)s.", method=method)


def check_size(months: int, paths: int) -> None:
    if not 1 <= months <= MAX_MONTHS:
        raise Refusal("A forecast covers 1 to %(most)s months, not %(months)s.", most=MAX_MONTHS, months=months)
    if paths < 1:
        raise Refusal("A simulation needs at least one path.")
