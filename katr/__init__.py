"""DATR and KATR: default-inheritance morphology on a fast virtual machine."""

__version__ = "1.0.0"
