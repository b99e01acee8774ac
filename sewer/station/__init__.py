"""Lift stations and force mains."""
