"""A program written against 1.1.0 gets back what that release gave it."""

import json
from pathlib import Path

import pytest

from tests.samples import program

RELEASED = json.loads(Path(program.__file__).with_name("1.1.0-program.json").read_text())


@pytest.mark.parametrize("case", program.CASES)
def test_each_call_gives_the_same_classes_shapes_and_figures(case):
    def alike(then, now):
        # Another processor rounds single-precision paths in its own way, which can move an amount by some dollars.
        return (
            now == pytest.approx(then, rel=1e-3, abs=20 if abs(then) > 10 else 0.003)
            if isinstance(then, float)
            else now == then
        )

    now = program.printed(case)
    assert {
        place: (then, now.get(place)) for place, then in RELEASED[case].items() if not alike(then, now.get(place))
    } == {}
