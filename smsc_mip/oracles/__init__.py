"""Oracles for SFM and its kin: greedy, MIP, search, and the choice among them."""

from typing import Any, Protocol, TypeAlias, cast

from smsc_mip.backends.solver_object import is_solver_object
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.oracles.approximate import GreedyEngine, Oracle, UserEngine
from smsc_mip.oracles.auto import AutoEngine
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.mip.oracle import MipOracle
from smsc_mip.oracles.search.engine import SearchEngine

__all__ = ["ORACLE_NAMES", "MipOracle", "Oracle", "OracleOption", "detached", "engine_for"]

_OWN: dict[str, type[Engine]] = {"auto": AutoEngine, "greedy": GreedyEngine, "search": SearchEngine}
ORACLE_NAMES = (*_OWN, "highs", "gurobi", "scip", "cbc", "glpk")


class PyomoSolver(Protocol):
    """What `SolverFactory` returns, of any of Pyomo's interfaces."""

    def solve(self, model: Any, /) -> Any: ...


OracleOption: TypeAlias = str | MipOracle | Oracle | PyomoSolver


def detached(oracle: OracleOption) -> OracleOption:
    """A Pyomo solver as a MipOracle, which can be pickled; any other oracle as it is."""
    return MipOracle(oracle) if is_solver_object(oracle) else oracle


def engine_for(oracle: OracleOption, problem: CanonicalProblem) -> Engine:
    """Put an oracle to work on a problem."""
    if isinstance(oracle := detached(oracle), str):
        if oracle in _OWN:
            return _OWN[oracle](problem)
        if oracle not in ORACLE_NAMES:
            error = unknown_name("oracle", oracle, ORACLE_NAMES)
            raise InputError(f"{error} Pyomo's other solvers go through MipOracle(name).")
        oracle = MipOracle(oracle)
    if isinstance(oracle, MipOracle):
        from smsc_mip.oracles.mip.engine import MipEngine  # Pyomo is slow to import

        return MipEngine(problem, oracle)
    if not callable(getattr(oracle, "maximize", None)):
        raise InputError(
            "oracle must be a name, a Pyomo solver, a MipOracle, or an object with eps and "
            f"maximize(f, k), not {oracle!r}"
        )
    return UserEngine(problem, cast(Oracle, oracle))
