"""Filling the gaps in a table of forms."""
