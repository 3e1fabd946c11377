"""Set functions: NumPy mathematics, with no knowledge of models or solvers."""

from smsc_mip.objectives.base import Objective
from smsc_mip.objectives.concave import (
    ConcaveOverModular,
    ProbabilisticCoverage,
    SaturatedCoverage,
)
from smsc_mip.objectives.coverage import Coverage
from smsc_mip.objectives.entropy import Entropy
from smsc_mip.objectives.facility_location import FacilityLocation
from smsc_mip.objectives.graph_cut import GraphCut
from smsc_mip.objectives.influence import Influence
from smsc_mip.objectives.information_gain import InformationGain
from smsc_mip.objectives.log_determinant import LogDeterminant
from smsc_mip.objectives.matching import Matching
from smsc_mip.objectives.modular import Modular, Overlap
from smsc_mip.objectives.set_function import SetFunction

__all__ = [
    "ConcaveOverModular",
    "Coverage",
    "Entropy",
    "FacilityLocation",
    "GraphCut",
    "Influence",
    "InformationGain",
    "LogDeterminant",
    "Matching",
    "Modular",
    "Objective",
    "Overlap",
    "ProbabilisticCoverage",
    "SaturatedCoverage",
    "SetFunction",
]
