"""The 2009 study's spend model: Box-Jenkins with interventions, φ(B) (y − Σ c x) = constant + ε."""

from riskcore.spend.classic.build import fit_classic
from riskcore.spend.classic.forecast import ClassicFit
from riskcore.spend.classic.terms import Term, check_terms

__all__ = ["ClassicFit", "Term", "check_terms", "fit_classic"]
