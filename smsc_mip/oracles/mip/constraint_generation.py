"""Constraint generation around a MIP solver: solve, evaluate the set, cut it off, repeat."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, indicator, indices
from smsc_mip.backends.base import Backend, Request, SolverOutput
from smsc_mip.core.program import Program, Rows
from smsc_mip.core.state import SolveState
from smsc_mip.errors import SolverError
from smsc_mip.formulations.master import OBJECTIVE_SIZE, Encoding, Master
from smsc_mip.oracles.heuristics import improve
from smsc_mip.oracles.mip.icg import Sampler
from smsc_mip.tolerances import MIP_SLACK, MIP_SOLVER, ROUNDING, solver_gap

VIOLATION = 2e-6  # above every solver's feasibility tolerance, so that a cut always bites
_LP_ROUNDS = 30
_BANS_FOR_A_STEP = 30
_BANS_FOR_A_COST = 100  # each takes a solve, and sets that tie can be countless
_SLACK = MIP_SLACK * OBJECTIVE_SIZE


class ConstraintGeneration:
    """Cuts last for the whole call. Bans, which rule out one evaluated set each, do not."""

    def __init__(self, master: Master, backend: Backend, style: str) -> None:
        self.master, self.backend, self.tuned = master, backend, style == "decomposed"
        self._sampler = Sampler(master) if style == "icg" else None
        self._width = len(master.matrix.variables)
        self.cuts = Rows.stack([], self._width)

    def work(self, state: SolveState) -> Iterator[float]:
        subproblem = state.subproblem.uncapped() if self.tuned else state.subproblem
        encoding = self.master.encode(subproblem, margin=10 * MIP_SLACK)
        state.tolerance = max(state.tolerance, MIP_SOLVER)
        beyond = state.target if subproblem is not state.subproblem else -math.inf
        if not len(self.cuts):
            for index in subproblem.involved:
                first = state.problem.greedy[index] if state.best is None else state.best
                for chosen in [first] if self.tuned else [indices(), first]:
                    self.cuts += self.master.cuts_at(chosen, [index])
        turn = _Loop(self, state, encoding, beyond)
        if self.tuned and not self.master.complete(subproblem.involved):
            yield from turn.relax()
        while not state.done:
            z = turn.solve()
            if self._sampler and z is not None and not state.done:
                self.cuts += self._sampler.cuts(state, z)
            state.cuts = len(self.cuts)
            state.note("mip")
            yield 1.0


class _Loop:
    """The rounds of one subproblem. Sets that the program leaves out score under `beyond`."""

    def __init__(
        self, rounds: ConstraintGeneration, state: SolveState, encoding: Encoding, beyond: float
    ) -> None:
        self.rounds, self.master, self.state, self.encoding = rounds, rounds.master, state, encoding
        self._beyond, self._involved = beyond, state.subproblem.involved
        self._bans: dict[bytes, Rows] = {}
        self._cut_at: set[bytes] = set()

    def relax(self) -> Iterator[float]:
        """Separate on the LP while that lowers the bound, and keep the cuts that end up tight."""
        rounds, state, last = self.rounds, self.state, math.inf
        for _ in range(_LP_ROUNDS):
            outcome = self._call(self._program().relaxed(), Request(state.problem.run))
            state.note("lp")
            if state.done or not outcome.points:
                return
            z = outcome.points[-1]
            cuts = self.master.violated(z, self._involved, VIOLATION)
            room = outcome.bound - max(0.0, self.encoding.objective(state.target))
            if not len(cuts) or last - outcome.bound < 0.01 * room:
                break
            rounds.cuts, last = rounds.cuts + cuts, outcome.bound
            yield 0.01
        if len(rounds.cuts) > len(z):
            rounds.cuts = rounds.cuts[rounds.cuts.matrix @ z > rounds.cuts.upper - 1e-3] + cuts
        improve(state, self.master.rounded(z))

    def solve(self) -> Floats | None:
        """One MIP solve, after which the program no longer overrates the set that it chose."""
        state, rounds, known = self.state, self.rounds, set(self._cut_at)
        outcome = self._call(self._program(), self._request())
        if state.done:
            return None
        state.problem.run.check()
        if not outcome.points:
            raise SolverError(f"{rounds.backend.name} ended with neither a solution nor a proof")
        for z in outcome.points if rounds.tuned else outcome.points[-1:]:
            cuts = self._lazy(z)
        chosen = self.master.rounded(z)
        if not len(cuts) or chosen.tobytes() in known:
            self._ban(chosen)
        if rounds.tuned:
            improve(state, chosen)
        return z

    def _program(self) -> Program:
        base = self.encoding.program
        parts = [base.rows, self.rounds.cuts, *self._bans.values()]
        return replace(base, rows=Rows.stack(parts, len(base.cost)))

    def _request(self) -> Request:
        state, n = self.state, self.master.n
        request = Request(state.problem.run, halt=self._halt)
        if self.rounds.tuned and not self.master.complete(self._involved):
            request = replace(request, lazy=self._lazy)
        if state.subproblem.decides:
            return request
        if state.top == math.inf:  # else the gap is on the cost, which the solver does not see
            request = replace(request, relative_gap=solver_gap(state.subproblem.eps))
        if state.best is None:
            return request
        needed, reached = (self.encoding.objective(own) for own in (state.target, state.value))
        margin = needed - reached if state.target <= state.bound else 0.0
        start = None if self._bans else indicator(state.best, n)
        return replace(request, absolute_gap=max(0.0, 0.9 * margin - _SLACK), start=start)

    def _call(self, program: Program, request: Request) -> SolverOutput:
        state, backend = self.state, self.rounds.backend
        state.problem.run.check()
        state.problem.run.solver_runs += 1
        outcome = backend.solve(program, request)
        if program.integer.any():
            state.nodes += outcome.nodes
            self._offer(outcome.points)
        # The solver's word is checked against every set known to be in its program.
        if math.isnan(outcome.bound) or self._score(outcome.bound) < self._surely_reached():
            if not program.integer.any():
                return SolverOutput(failure="a false bound")  # the LPs are optional
            state.problem.review()
            raise SolverError(
                f"{backend.name} gave the bound {self.encoding.score(outcome.bound):.10g}, "
                f"but a set was seen to reach {state.value:.10g}"
            )
        self._prove(outcome.bound)
        if outcome.failure and program.integer.any() and not state.done:  # the LPs are optional
            if outcome.limited:
                state.problem.run.stop()
            state.problem.run.check(within=0.05)
            raise SolverError(f"{backend.name} stopped early: {outcome.failure}")
        return outcome

    def _surely_reached(self) -> float:
        state = self.state
        if state.best is None or state.subproblem.decides or state.best.tobytes() in self._bans:
            return -math.inf
        return self.encoding.score(self.encoding.objective(state.value) - 50 * _SLACK) * (
            1 - ROUNDING
        )

    def _score(self, bound: float) -> float:
        return self.encoding.score(bound + _SLACK)

    def _prove(self, bound: float) -> None:
        state, score = self.state, self._score(bound)
        if score < state.target and (self._beyond > -math.inf or state.best is None):
            state.exhausted()
        else:
            state.tighten(max(score, state.value, self._beyond))

    def _halt(self, points: list[Floats], bound: float) -> bool:
        self._offer(points)
        self.state.report()
        return self.state.accepted or self._score(bound) < self.state.target

    def _offer(self, points: list[Floats]) -> None:
        for z in points:
            self.state.offer(self.master.rounded(z))

    def _lazy(self, z: Floats) -> Rows:
        chosen = self.master.rounded(z)
        self.state.offer(chosen)
        cuts = self.master.violated(z, self._involved, VIOLATION)
        if len(cuts) and chosen.tobytes() not in self._cut_at:
            self._cut_at.add(chosen.tobytes())
            self.rounds.cuts += cuts
        return cuts

    def _ban(self, chosen: Indices) -> None:
        """Rule out a set that the solver overrates by its tolerances alone."""
        if chosen.tobytes() in self._bans:
            raise SolverError(f"{self.rounds.backend.name} returned a set that its model rules out")
        row = np.zeros(len(self.encoding.program.cost))
        row[: self.master.n] = -1.0 if self.state.problem.feasible.k is None else 0.0
        row[chosen] = 1.0
        ban = Rows.at_most(sparse.csr_array(row[None, :]), np.array([len(chosen) - 1.0]))
        self._bans[chosen.tobytes()] = ban
        if len(self._bans) > _BANS_FOR_A_STEP and not self.state.step.is_integer():
            self.state.step = 0.0  # a grid finer than the solver resolves: the tolerance must do
        if len(self._bans) > _BANS_FOR_A_COST:
            self.state.top = math.inf  # likewise; the result then says that the cost is not proven
