"""Rows from any table file, and the forms that they hold."""
