"""The parts of an explanation, which the terminal, notebooks and the workbench each draw."""
