"""Interlinear glosses in the Leipzig conventions."""
