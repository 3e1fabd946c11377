"""SMSC and SFM, solved with any oracle."""

from smsc_mip.methods.api import frontier, maximize, solve

__all__ = ["frontier", "maximize", "solve"]
