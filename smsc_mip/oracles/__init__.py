"""Oracles for SFM and its kin: greedy, MIP, search, and the choice among them."""

from typing import TypeAlias

from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.oracles.approximate import GreedyEngine, Oracle, UserEngine
from smsc_mip.oracles.auto import AutoEngine
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.mip.oracle import MipOracle
from smsc_mip.oracles.search.engine import SearchEngine

__all__ = ["ORACLE_NAMES", "MipOracle", "Oracle", "OracleOption", "engine_for"]

_OWN: dict[str, type[Engine]] = {"auto": AutoEngine, "greedy": GreedyEngine, "search": SearchEngine}
ORACLE_NAMES = (*_OWN, "highs", "gurobi", "scip", "cbc", "glpk")
OracleOption: TypeAlias = str | MipOracle | Oracle


def engine_for(oracle: OracleOption, problem: CanonicalProblem) -> Engine:
    """Put an oracle to work on a problem."""
    if isinstance(oracle, str):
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
            "oracle must be a name, a MipOracle, or an object with eps and maximize(f, k), "
            f"not {oracle!r}"
        )
    return UserEngine(problem, oracle)
