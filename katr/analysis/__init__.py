"""From word forms back to the lexemes and cells that give them."""
