"""What solves return, and how it is saved."""

from smsc_mip.results.frontier import Frontier
from smsc_mip.results.questions import Alternatives, ByK, MaximinResult, MinCoverResult
from smsc_mip.results.result import CoverResult, Result, Status

__all__ = [
    "Alternatives",
    "ByK",
    "CoverResult",
    "Frontier",
    "MaximinResult",
    "MinCoverResult",
    "Result",
    "Status",
]
