"""An office's list of wells, from a file and back to one.

A file becomes a table's draft (`files`, `columns`), then rows with a position (`rows`, `positions`), which are compared
with the inventory and written (`merging`). `running` does all of it for the page, the command and the API.
"""
