"""Files as people save them, turned into checked tables. No Django and no database."""

from forexweb.extracts.extract import REASONS, Ambiguity, Extract, Options
from forexweb.extracts.kinds import KINDS, read, to_csv

__all__ = ["KINDS", "REASONS", "Ambiguity", "Extract", "Options", "read", "to_csv"]
