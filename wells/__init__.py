"""Flow reducers for artesian wells."""
