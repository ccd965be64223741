"""Testing a theory against its goals and against files of expected forms."""
