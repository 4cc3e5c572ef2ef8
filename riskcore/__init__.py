"""The mathematics of FOREX: arrays and frames in, frozen results out."""

import lazy_loader

import riskcore.compat  # noqa: F401  it keeps the names of earlier releases importable

# The names are in `__init__.pyi`. Each loads when first used, so that commands start quickly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
