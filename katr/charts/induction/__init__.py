"""Finding a chart in plain word forms: prefixes first, then stem zones, then classes."""
