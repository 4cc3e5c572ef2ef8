"""The studies that a report can carry: how each is worked out, and how it is shown."""

from forexweb.studies import hedging, hedging_figures, what_if, what_if_figures

COMPUTE = {"what_if": what_if.study, "hedging": hedging.compare}
SHOW = {"what_if": what_if_figures.blocks, "hedging": hedging_figures.blocks}
