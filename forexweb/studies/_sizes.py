"""How much a study's page shows before it groups or folds."""

FEW_CURRENCIES = 6  # each of them can have its own chart, column or fields
MOST_WARNINGS = 4  # more would bury the figures
CURRENCIES_ON_A_PAGE = 10  # of tables that have a line for each month or contract
