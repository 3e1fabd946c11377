"""SMSC, SFM and the questions that follow them, solved with any oracle."""

from smsc_mip.methods.alternatives import alternatives
from smsc_mip.methods.api import frontier, maximize, solve
from smsc_mip.methods.by_k import by_k
from smsc_mip.methods.maximin import maximin
from smsc_mip.methods.min_cover import min_cover

__all__ = ["alternatives", "by_k", "frontier", "maximin", "maximize", "min_cover", "solve"]
