"""Constraint generation around a MIP solver: solve, evaluate the set, cut it off, repeat."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices, Mask, indicator, indices
from smsc_mip.backends.base import Backend, Outcome, Request
from smsc_mip.core.hunt import Hunt
from smsc_mip.core.program import Program, Rows
from smsc_mip.errors import SolverError
from smsc_mip.formulations.master import OBJECTIVE_SIZE, Aim, Master
from smsc_mip.oracles.heuristics import improve
from smsc_mip.oracles.mip.icg import Sampler
from smsc_mip.tolerances import MIP_SLACK, MIP_SOLVER, just_over, solver_gap

VIOLATION = 2e-6  # above every solver's feasibility tolerance, so that a cut always bites
_LP_ROUNDS = 30
_BANS_FOR_A_STEP = 30
_SLACK = MIP_SLACK * OBJECTIVE_SIZE


class Rounds:
    """The cuts last from goal to goal. Bans, which rule out one evaluated set each, do not."""

    def __init__(self, master: Master, backend: Backend, style: str) -> None:
        self.master, self.backend, self.tuned = master, backend, style == "decomposed"
        self._sampler = Sampler(master) if style == "icg" else None
        self._width = len(master.matrix.variables)
        self.cuts = Rows.stack([], self._width)

    def suits(self, hunt: Hunt) -> bool:
        """Is the model exact as it stands, and are a MIP solver's tolerances fine enough for it?"""
        coarse = hunt.step > 4 * MIP_SLACK * hunt.bound or hunt.goal.eps >= MIP_SOLVER
        return self.master.complete(hunt.goal.involved) and (coarse or not hunt.step)

    def work(self, hunt: Hunt, fixed: tuple[Mask, Mask] | None = None) -> Iterator[float]:
        """`fixed` gives the items that a better set must hold, and those that it may hold."""
        goal = hunt.goal.uncapped() if self.tuned else hunt.goal
        aim = self.master.aim(goal, margin=10 * MIP_SLACK)
        hunt.tolerance = max(hunt.tolerance, MIP_SOLVER)
        beyond = hunt.target if fixed or goal is not hunt.goal else -math.inf
        if fixed:
            aim = replace(aim, program=_restricted(aim.program, *fixed, hunt.best))
        if not len(self.cuts):
            for index in goal.involved:
                first = hunt.problem.greedy[index] if hunt.best is None else hunt.best
                for chosen in [first] if self.tuned else [indices(), first]:
                    self.cuts += self.master.cuts_at(chosen, [index])
        turn = _Turn(self, hunt, aim, beyond)
        if self.tuned and not self.master.complete(goal.involved):
            yield from turn.relax()
        while not hunt.done:
            z = turn.solve()
            if self._sampler and z is not None and not hunt.done:
                self.cuts += self._sampler.cuts(hunt, z)
            hunt.cuts = len(self.cuts)
            hunt.note("mip")
            yield 1.0


class _Turn:
    """The rounds of one goal. Sets that the program leaves out score under `beyond`."""

    def __init__(self, rounds: Rounds, hunt: Hunt, aim: Aim, beyond: float) -> None:
        self.rounds, self.master, self.hunt, self.aim = rounds, rounds.master, hunt, aim
        self._beyond, self._involved = beyond, hunt.goal.involved
        self._bans: dict[bytes, Rows] = {}
        self._cut_at: set[bytes] = set()

    def relax(self) -> Iterator[float]:
        """Separate on the LP while that lowers the bound, and keep the cuts that end up tight."""
        rounds, hunt, last = self.rounds, self.hunt, math.inf
        for _ in range(_LP_ROUNDS):
            outcome = self._call(self._program().relaxed(), Request(hunt.problem.run))
            hunt.note("lp")
            if hunt.done or not outcome.points:
                return
            z = outcome.points[-1]
            cuts = self.master.violated(z, self._involved, VIOLATION)
            room = outcome.bound - max(0.0, self.aim.objective(hunt.target))
            if not len(cuts) or last - outcome.bound < 0.01 * room:
                break
            rounds.cuts, last = rounds.cuts + cuts, outcome.bound
            yield 0.01
        if len(rounds.cuts) > len(z):
            rounds.cuts = rounds.cuts[rounds.cuts.matrix @ z > rounds.cuts.upper - 1e-3] + cuts
        improve(hunt, self.master.rounded(z))

    def solve(self) -> Floats | None:
        """One MIP solve, after which the program no longer overrates the set that it chose."""
        hunt, rounds, known = self.hunt, self.rounds, set(self._cut_at)
        outcome = self._call(self._program(), self._request())
        if hunt.done:
            return None
        hunt.problem.run.check()
        if not outcome.points:
            raise SolverError(f"{rounds.backend.name} ended with neither a solution nor a proof")
        for z in outcome.points if rounds.tuned else outcome.points[-1:]:
            cuts = self._lazy(z)
        chosen = self.master.rounded(z)
        if not len(cuts) or chosen.tobytes() in known:
            self._ban(chosen)
        if rounds.tuned:
            improve(hunt, chosen)
        return z

    def _program(self) -> Program:
        base = self.aim.program
        parts = [base.rows, self.rounds.cuts, *self._bans.values()]
        return replace(base, rows=Rows.stack(parts, len(base.cost)))

    def _request(self) -> Request:
        hunt, n = self.hunt, self.master.n
        request = Request(hunt.problem.run, halt=self._halt)
        if self.rounds.tuned and not self.master.complete(self._involved):
            request = replace(request, lazy=self._lazy)
        if hunt.goal.main is None:
            return request
        request = replace(request, relative_gap=solver_gap(hunt.goal.eps))
        if hunt.best is None:
            return request
        margin = (just_over(hunt.value, hunt.step, hunt.tolerance) - hunt.value) / self.aim.unit
        start = None if self._bans else indicator(hunt.best, n)
        return replace(request, absolute_gap=max(0.0, 0.9 * margin - _SLACK), start=start)

    def _call(self, program: Program, request: Request) -> Outcome:
        hunt, backend = self.hunt, self.rounds.backend
        hunt.problem.run.check()
        hunt.problem.run.solver_runs += 1
        outcome = backend.solve(program, request)
        if program.integer.any():
            self._offer(outcome.points)
        # The solver's word is checked against every set known to be in its program.
        if math.isnan(outcome.bound) or self._score(outcome.bound) < self._surely_reached():
            hunt.problem.review()
            raise SolverError(
                f"{backend.name} gave the bound {self.aim.score(outcome.bound):.10g}, "
                f"but a set was seen to reach {hunt.value:.10g}"
            )
        self._prove(outcome.bound)
        if outcome.failure and program.integer.any() and not hunt.done:  # the LPs are optional
            hunt.problem.run.check(within=0.05)
            raise SolverError(f"{backend.name} stopped early: {outcome.failure}")
        return outcome

    def _surely_reached(self) -> float:
        hunt = self.hunt
        if hunt.best is None or hunt.goal.main is None or hunt.best.tobytes() in self._bans:
            return -math.inf
        return hunt.value - 50 * _SLACK * self.aim.unit

    def _score(self, bound: float) -> float:
        return self.aim.score(bound + _SLACK)

    def _prove(self, bound: float) -> None:
        hunt, score = self.hunt, self._score(bound)
        if score < hunt.target and (self._beyond > -math.inf or hunt.best is None):
            hunt.exhausted()
        else:
            hunt.tighten(max(score, hunt.value, self._beyond))

    def _halt(self, points: list[Floats], bound: float) -> bool:
        self._offer(points)
        self.hunt.problem.run.report(self.hunt.goal.name, self.hunt.value, self.hunt.bound)
        return self.hunt.accepted or self._score(bound) < self.hunt.target

    def _offer(self, points: list[Floats]) -> None:
        for z in points:
            self.hunt.offer(self.master.rounded(z))

    def _lazy(self, z: Floats) -> Rows:
        chosen = self.master.rounded(z)
        self.hunt.offer(chosen)
        cuts = self.master.violated(z, self._involved, VIOLATION)
        if len(cuts) and chosen.tobytes() not in self._cut_at:
            self._cut_at.add(chosen.tobytes())
            self.rounds.cuts += cuts
        return cuts

    def _ban(self, chosen: Indices) -> None:
        """Rule out a set that the solver overrates by its tolerances alone."""
        if chosen.tobytes() in self._bans:
            raise SolverError(f"{self.rounds.backend.name} returned a set that its model rules out")
        row = np.zeros(len(self.aim.program.cost))
        row[: self.master.n] = -1.0 if self.hunt.problem.rules.k is None else 0.0
        row[chosen] = 1.0
        ban = Rows.at_most(sparse.csr_array(row[None, :]), np.array([len(chosen) - 1.0]))
        self._bans[chosen.tobytes()] = ban
        if len(self._bans) > _BANS_FOR_A_STEP and not self.hunt.step.is_integer():
            self.hunt.step = 0.0  # a grid finer than the solver resolves: the tolerance must do


def _restricted(program: Program, forced: Mask, allowed: Mask, best: Indices | None) -> Program:
    """The program with items fixed, but never against the best set, which stays a solution."""
    n, lower, upper = len(forced), program.lower.copy(), program.upper.copy()
    lower[:n], upper[:n] = forced, allowed
    if best is not None:
        lower[:n] *= indicator(best, n)
        upper[best] = 1.0
    return replace(program, lower=lower, upper=upper)
