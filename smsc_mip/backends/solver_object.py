"""A user's Pyomo solver object, read once and never changed.

Pyomo has three families of interfaces: the legacy one, APPSI and `pyomo.contrib.solver`. All keep
state from one solve to the next, so we note the object's settings and solve with another like it.
"""

import copy
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from smsc_mip.backends.options import OPTION_NAMES, OptionNames, folded
from smsc_mip.errors import InputError, SolverError

#: The solvers that have a backend of ours, with lazy constraints, Ctrl-C and no global state.
_IN_PROCESS = ("highs", "gurobi", "scip")
#: What the legacy interfaces keep outside `options`.
_LEGACY_SETTINGS = ("_manage_env", "_solver_io")
#: The entries of a newer interface's `config` that tell where the solver is, or works.
_PLACES = ("executable", "working_dir")


@dataclass(frozen=True)
class SolverObject:
    """`build` makes a solver with the legacy interface; None if our own backend will do."""

    name: str
    options: dict[str, Any] = field(repr=False, hash=False)  # they may hold a licence's secret
    build: Callable[[], Any] | None = field(default=None, repr=False)


def is_solver_object(candidate: object) -> bool:
    """Is this one of Pyomo's solvers, or of a class derived from one?"""
    return any(
        kind.__module__.startswith("pyomo.") and hasattr(kind, "solve")
        for kind in type(candidate).__mro__
    )


def read_solver(solver: Any, through_pyomo: bool = False) -> SolverObject:
    """Where one of Pyomo's own classes only wraps a library that we call anyway, we skip it."""
    from pyomo.opt import OptSolver, UnknownSolver
    from pyomo.opt.solver import SystemCallSolver

    if isinstance(solver, UnknownSolver):
        raise SolverError(f"Pyomo could not make the solver {solver.type!r}; is it installed?")
    kind = next(kind for kind in type(solver).__mro__ if not _is_adapter(kind))
    name = _name(solver, kind)
    if isinstance(solver, OptSolver):
        options = dict(solver.options)
        settings = {key: vars(solver)[key] for key in _LEGACY_SETTINGS if key in vars(solver)}
    else:
        options = _options(solver, name)
        settings = {key: solver.config[key] for key in _PLACES if key in solver.config}
    # Despite its base class, the usual SolverFactory("gurobi") runs no program.
    runs_a_program = isinstance(solver, SystemCallSolver) and kind.__name__ != "GUROBIFILE"
    stock = kind.__module__.startswith("pyomo.") and not through_pyomo
    if name in _IN_PROCESS and stock and not runs_a_program:
        return SolverObject(name, {key: v for key, v in options.items() if v is not None})
    if isinstance(solver, SystemCallSolver):  # each solve replaces all that the last one left
        return SolverObject(name, options, partial(copy.copy, copy.copy(solver)))
    return SolverObject(name, options, partial(_built, kind, settings))


def _is_adapter(kind: type) -> bool:
    """`SolverFactory` gives the newer classes the legacy interface, by deriving from these."""
    return kind.__module__.startswith("pyomo.") and kind.__name__.startswith("Legacy")


def _name(solver: Any, kind: type) -> str:
    classes = [own.__name__.lower() for own in kind.__mro__ if own.__module__.startswith("pyomo.")]
    for name in OPTION_NAMES:
        if any(own.startswith(name) for own in classes):
            return name
    if "asl" in classes:
        return str(solver.options.get("solver") or "asl")
    return str(getattr(solver, "name", None) or kind.__name__).lower()


def _options(solver: Any, name: str) -> dict[str, Any]:
    """The options of a newer interface, with what its `config` says under the solver's names."""
    config, names = solver.config, OPTION_NAMES.get(name, OptionNames())
    if "solver_options" in config:
        options = dict(config.solver_options.items())
    else:
        options = dict(getattr(solver, f"{name}_options", {}))
    given = set(map(folded, options))
    settings = {"time_limit": names.time_limit, "threads": names.threads, "logfile": names.log_file}
    for setting, option in settings.items():
        value = getattr(config, setting, None)
        if option and value not in (None, "") and folded(option) not in given:
            options[option] = value
    return options


def _built(kind: Any, settings: dict[str, Any]) -> Any:
    from pyomo.contrib.appsi.base import LegacySolverInterface
    from pyomo.contrib.solver.common.base import LegacySolverWrapper, SolverBase
    from pyomo.opt import OptSolver

    adapter = LegacySolverWrapper if issubclass(kind, SolverBase) else LegacySolverInterface
    if not issubclass(kind, OptSolver | adapter):
        kind = type(kind.__name__, (adapter, kind), {})
    try:
        solver = kind()
    except TypeError as error:
        raise InputError(
            f"we solve with a new {kind.__name__}, so as to leave yours as it is, but cannot make "
            f"one without arguments ({error})"
        ) from error
    for key, value in settings.items():
        setattr(solver if isinstance(solver, OptSolver) else solver.config, key, value)
    return solver
