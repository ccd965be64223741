"""From forms to the entries that would give them. docs/fitting.md tells how."""
