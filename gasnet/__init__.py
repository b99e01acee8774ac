"""Gas distribution networks."""
