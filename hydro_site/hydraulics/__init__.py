"""Friction, sections and pipe catalogues. numpy and scipy only."""
