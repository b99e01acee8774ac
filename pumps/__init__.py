"""The electricity saved by replacing pumps."""
