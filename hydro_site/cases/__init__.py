"""A saved calculation, the calculator registry, the base views and the command."""
