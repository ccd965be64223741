"""Writing a chart as a theory."""
