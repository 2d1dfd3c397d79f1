"""Published formulas, their audits, and refits."""
