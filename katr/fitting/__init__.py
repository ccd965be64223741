"""Making a lexicon from a table of forms."""
