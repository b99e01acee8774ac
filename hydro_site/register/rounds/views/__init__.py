"""The pages of lists and of a day's wells."""
