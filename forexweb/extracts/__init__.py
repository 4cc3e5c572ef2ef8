"""Files as people save them, turned into checked tables. No Django and no database."""

from forexweb.extracts.codes import is_code
from forexweb.extracts.columns import FUND_CODE
from forexweb.extracts.extract import REASONS, Ambiguity, Extract, NeedsRates, Options, UnknownColumns
from forexweb.extracts.kinds import KINDS, fields_of, read, to_csv
from forexweb.extracts.limits import LIMITS, check_size

__all__ = [
    "FUND_CODE",
    "KINDS",
    "LIMITS",
    "REASONS",
    "Ambiguity",
    "Extract",
    "NeedsRates",
    "Options",
    "UnknownColumns",
    "check_size",
    "fields_of",
    "is_code",
    "read",
    "to_csv",
]
