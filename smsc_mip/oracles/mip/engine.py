"""The MIP oracle at work: one model for the whole call, and the best way to solve it."""

from collections.abc import Iterator
from functools import cached_property

from smsc_mip.backends import backend_for
from smsc_mip.backends.highs_lp import WarmLp
from smsc_mip.core.cheapest import Cheapest
from smsc_mip.core.problem import CanonicalProblem
from smsc_mip.core.state import SolveState
from smsc_mip.core.subproblem import Subproblem
from smsc_mip.core.worst_off import WorstOff
from smsc_mip.formulations.cheapest import CheapestMaster
from smsc_mip.formulations.master import Master
from smsc_mip.formulations.worst_off import WorstOffMaster
from smsc_mip.oracles.engine import Engine
from smsc_mip.oracles.heuristics import start_greedily, warm_start
from smsc_mip.oracles.mip.audit import audit
from smsc_mip.oracles.mip.branch_and_cut import BranchAndCut
from smsc_mip.oracles.mip.constraint_generation import ConstraintGeneration
from smsc_mip.oracles.mip.oracle import MipOracle
from smsc_mip.tolerances import BRANCH_AND_CUT, MIP_SOLVER


class MipEngine(Engine):
    _posed: Subproblem | None = None  # the latest, whose kind decides which model is built

    def __init__(self, problem: CanonicalProblem, oracle: MipOracle) -> None:
        super().__init__(problem)
        self.oracle, self.backend = oracle, backend_for(oracle.solver, oracle.options)
        self.name = self.backend.name
        self.tuned = self.wants_presolve = oracle.cuts == "decomposed"
        # A user's HiGHS object does its own branching, as most of its options are about that.
        self.branches = self.tuned and oracle.solver == "highs"
        self.tolerance = BRANCH_AND_CUT if self.branches else MIP_SOLVER

    @cached_property
    def master(self) -> Master:
        for index in range(len(self.problem.functions)):
            start_greedily(self.problem, index)  # its bounds set the model's scale
        if isinstance(self._posed, WorstOff):
            return WorstOffMaster(self.problem, self.oracle.cuts, self._posed)
        kind = CheapestMaster if isinstance(self._posed, Cheapest) else Master
        return kind(self.problem, self.oracle.cuts, on_cores=self.tuned)

    @cached_property
    def rounds(self) -> ConstraintGeneration:
        return ConstraintGeneration(self.master, self.backend, self.oracle.cuts)

    @cached_property
    def lp(self) -> WarmLp:
        return WarmLp(self.master.matrix.program, self.oracle.options, self.problem.run)

    def work(self, state: SolveState) -> Iterator[float]:
        self._posed = state.subproblem
        warm_start(state, swaps=self.tuned)
        if state.done:
            return
        if self.branches:
            yield from self.branch(state)
        else:
            yield from self.rounds.work(state)

    def branch(self, state: SolveState) -> Iterator[float]:
        self._posed = state.subproblem
        return BranchAndCut(state, self.master, self.lp).work()

    def forget(self) -> None:
        for built in ("master", "rounds", "lp"):
            vars(self).pop(built, None)

    def review(self) -> None:
        if "master" in vars(self):
            audit(self.master)
