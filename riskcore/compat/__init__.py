"""Names that a release offered and that the working code no longer uses. Each loads when it is first asked for."""

from riskcore.compat.finder import keep_working

MOVED = {
    "riskcore.aliases": "riskcore.compat",
    "riskcore.hedging.market:Market": "riskcore.compat.prices:Market",
    "riskcore.hedging.market:quoted_or_derived": "riskcore.compat.prices:quoted_or_derived",
    "riskcore.hedging.strategies:Desk": "riskcore.hedging.strategies:Workbench",
    "riskcore.hedging.strategies:uncovered_amounts": "riskcore.hedging.positions:uncovered_amounts",
    "riskcore.policy.cover:deltas": "riskcore.compat.prices:deltas",
    "riskcore.policy.outlay:Prices": "riskcore.compat.prices:Prices",
    "riskcore.policy.outlay:prices_on": "riskcore.compat.prices:prices_on",
    "riskcore.risk.adjustment": "riskcore.risk._statements.adjustment",
    "riskcore.risk.attribution": "riskcore.risk._reduce.attribution",
    "riskcore.risk.bias": "riskcore.risk._statements.bias",
    "riskcore.risk.bridge": "riskcore.risk._statements.bridge",
    "riskcore.risk.budget_rates": "riskcore.risk._statements.budget_rates",
    "riskcore.risk.budget_rules": "riskcore.risk._statements.budget_rules",
    "riskcore.risk.cautions": "riskcore.risk._statements.cautions",
    "riskcore.risk.centre": "riskcore.risk._resolve.centre",
    "riskcore.risk.cutoff": "riskcore.risk._statements.cutoff",
    "riskcore.risk.delta_normal": "riskcore.risk._statements.delta_normal",
    "riskcore.risk.exposures": "riskcore.risk._resolve.exposures",
    "riskcore.risk.measures": "riskcore.risk._reduce.measures",
    "riskcore.risk.methods": "riskcore.risk._statements.methods",
    "riskcore.risk.outlook": "riskcore.risk._statements.outlook",
    "riskcore.risk.pairing": "riskcore.risk._resolve.pairing",
    "riskcore.risk.pricing": "riskcore.risk._value.pricing",
    "riskcore.risk.realized": "riskcore.risk._statements.realized",
    "riskcore.risk.scenarios": "riskcore.risk._resolve.scenarios",
    "riskcore.risk.simulation": "riskcore.risk._resolve.simulation",
    "riskcore.risk.survey": "riskcore.risk._reduce.survey",
    "riskcore.risk.totals": "riskcore.risk._reduce.totals",
}

keep_working(MOVED)
