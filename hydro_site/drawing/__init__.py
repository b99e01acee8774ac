"""Drawings of networks: `model` says what to draw, `svg` draws it for paper, and `view` for a page."""
