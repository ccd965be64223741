"""From syntax trees to the tables of a `.katrc` file."""
