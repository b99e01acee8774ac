"""The office's seal on what it issues, and the signatures on what it receives."""
