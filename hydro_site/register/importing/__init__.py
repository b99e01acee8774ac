"""Bringing an office's own list of wells into its inventory."""
