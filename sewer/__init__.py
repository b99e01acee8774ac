"""Foul, storm and combined sewers."""
