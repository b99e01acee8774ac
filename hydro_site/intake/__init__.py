"""Numbers, tables and files as people type and save them."""
