"""From the rows of a lexicon table to nodes, and from words back to rows."""
