"""The compiler turns syntax trees into the tables of a `.katrc` file. Start with program.py."""
