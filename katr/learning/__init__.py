"""Learning from word forms: inducing a chart, completing a table and identifying a class."""
