"""A frozen copy of the books, its simulation, and the analysts' pages."""
