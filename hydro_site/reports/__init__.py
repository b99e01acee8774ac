"""PDF, formulas and figure style."""
