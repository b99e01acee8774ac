"""Foul sewers."""
