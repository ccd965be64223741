"""The instruction set, the `.katrc` layout, and the machine that runs it."""
