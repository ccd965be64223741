"""Finding a chart in plain word forms."""
