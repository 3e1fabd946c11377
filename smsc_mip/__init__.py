"""Pick k items that maximise one submodular function while a second stays near its own best."""

import logging
from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING

from smsc_mip.constraints import Budget, Quota
from smsc_mip.core.progress import Progress
from smsc_mip.errors import (
    InfeasibleError,
    InputError,
    InputWarning,
    NotSubmodularError,
    SmscError,
    SolverError,
)
from smsc_mip.formulations import Cuts, Formulation, formulation
from smsc_mip.methods import alternatives, by_k, frontier, maximin, maximize, min_cover, solve
from smsc_mip.objectives import (
    ConcaveOverModular,
    Coverage,
    Entropy,
    FacilityLocation,
    GraphCut,
    Influence,
    InformationGain,
    LogDeterminant,
    Matching,
    Modular,
    Objective,
    Overlap,
    ProbabilisticCoverage,
    SaturatedCoverage,
    SetFunction,
)
from smsc_mip.oracles import MipOracle, Oracle
from smsc_mip.results import (
    Alternatives,
    ByK,
    CoverResult,
    Frontier,
    MaximinResult,
    MinCoverResult,
    Result,
    Status,
)
from smsc_mip.results.comparison import Comparison
from smsc_mip.results.loading import load_result

if TYPE_CHECKING:
    from smsc_mip.files import load_problem
    from smsc_mip.tools.check import CheckReport, check
    from smsc_mip.tools.compare import compare
    from smsc_mip.tools.embedding import EmbeddedResult, embed, solve_embedded
    from smsc_mip.tools.explain import Explanation, explain
    from smsc_mip.tools.export import Export, export
    from smsc_mip.tools.modelling import add_cuts, pyomo_model
    from smsc_mip.tools.sweep import sweep

#: The modules of the names that many programs never use, which are imported on first use.
_LATER = {
    "load_problem": "files",
    **dict.fromkeys(("CheckReport", "check"), "tools.check"),
    "compare": "tools.compare",
    **dict.fromkeys(("EmbeddedResult", "embed", "solve_embedded"), "tools.embedding"),
    **dict.fromkeys(("Export", "export"), "tools.export"),
    **dict.fromkeys(("add_cuts", "pyomo_model"), "tools.modelling"),
    **dict.fromkeys(("Explanation", "explain"), "tools.explain"),
    "sweep": "tools.sweep",
}

__version__ = version("smsc-mip")
__all__ = [
    "Alternatives",
    "Budget",
    "ByK",
    "CheckReport",
    "Comparison",
    "ConcaveOverModular",
    "CoverResult",
    "Coverage",
    "Cuts",
    "EmbeddedResult",
    "Entropy",
    "Explanation",
    "Export",
    "FacilityLocation",
    "Formulation",
    "Frontier",
    "GraphCut",
    "InfeasibleError",
    "Influence",
    "InformationGain",
    "InputError",
    "InputWarning",
    "LogDeterminant",
    "Matching",
    "MaximinResult",
    "MinCoverResult",
    "MipOracle",
    "Modular",
    "NotSubmodularError",
    "Objective",
    "Oracle",
    "Overlap",
    "ProbabilisticCoverage",
    "Progress",
    "Quota",
    "Result",
    "SaturatedCoverage",
    "SetFunction",
    "SmscError",
    "SolverError",
    "Status",
    "add_cuts",
    "alternatives",
    "by_k",
    "check",
    "compare",
    "embed",
    "explain",
    "export",
    "formulation",
    "frontier",
    "load_problem",
    "load_result",
    "maximin",
    "maximize",
    "min_cover",
    "pyomo_model",
    "solve",
    "solve_embedded",
    "sweep",
]

logging.getLogger(__name__).addHandler(logging.NullHandler())

if not TYPE_CHECKING:  # type checkers must still see a misspelt name

    def __getattr__(name: str) -> object:
        if name == "files":
            return import_module(f"{__name__}.files")
        if name not in _LATER:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_LATER[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LATER})
