"""Input to result and checks: no Django, no I/O, no wording."""
