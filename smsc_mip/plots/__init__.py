"""Plots that draw on the Axes given, or on a new one, and return it. They need matplotlib."""

from smsc_mip.plots.by_k import plot_by_k
from smsc_mip.plots.frontier import plot_frontier
from smsc_mip.plots.sites import plot_sites
from smsc_mip.plots.traces import plot_bisection, plot_rounds

__all__ = ["plot_bisection", "plot_by_k", "plot_frontier", "plot_rounds", "plot_sites"]
