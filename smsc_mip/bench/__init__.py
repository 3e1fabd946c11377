"""The benchmark runner behind `smsc bench`."""

from smsc_mip.bench.plot import plot_profile
from smsc_mip.bench.report import Report
from smsc_mip.bench.runner import run_suite
from smsc_mip.bench.suite import Suite, load_suite

__all__ = ["Report", "Suite", "load_suite", "plot_profile", "run_suite"]
