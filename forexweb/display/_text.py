"""What counts as text."""

import re

HALF_CHARACTER = re.compile("[\ud800-\udfff]")


def is_storable(value: object) -> bool:
    """Whether all the text in it can be written as UTF-8. JSON and some character sets can spell half a character."""
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        return all(map(is_storable, value))
    return not (isinstance(value, str) and HALF_CHARACTER.search(value))
