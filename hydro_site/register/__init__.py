"""Accounts, offices and the record of submitted cases."""
