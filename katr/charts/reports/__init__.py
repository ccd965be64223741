"""A chart's analysis, laid out for people to read."""
