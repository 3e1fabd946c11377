"""Reading problem files, and tables as people save them."""

from smsc_mip.files.problem import Problem, load_problem
from smsc_mip.files.table import read_table

__all__ = ["Problem", "load_problem", "read_table"]
