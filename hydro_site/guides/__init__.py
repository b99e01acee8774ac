"""The user guides of docs/guides, as pages of the site."""
