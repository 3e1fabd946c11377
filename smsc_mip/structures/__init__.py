"""The few shapes of set function that algorithms know. They work on positions, never on labels."""

from smsc_mip.structures.assignment import Assignment
from smsc_mip.structures.base import Structure
from smsc_mip.structures.black_box import BlackBox
from smsc_mip.structures.canonical import canonicalize
from smsc_mip.structures.composite import Outer, Sum, Term
from smsc_mip.structures.concave_of_sums import ConcaveOfSums
from smsc_mip.structures.linear import Linear
from smsc_mip.structures.log_det import LogDet
from smsc_mip.structures.max_of_rows import MaxOfRows
from smsc_mip.structures.pairwise import Pairwise
from smsc_mip.structures.partition import Partition
from smsc_mip.structures.savings import Savings

__all__ = [
    "Assignment",
    "BlackBox",
    "ConcaveOfSums",
    "Linear",
    "LogDet",
    "MaxOfRows",
    "Outer",
    "Pairwise",
    "Partition",
    "Savings",
    "Structure",
    "Sum",
    "Term",
    "canonicalize",
]
