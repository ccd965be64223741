"""Which rule each letter of a form came from. It reads a derivation, and evaluates nothing."""
