"""A subclass owns every name that the manual does not reserve."""

import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import smsc_mip as sm
from smsc_mip.objectives.base import Structured
from smsc_mip.structures import MaxOfRows
from smsc_mip.structures.benefits import weighted_benefits
from tests.truth import KINDS, draw, subclass

BENEFIT = np.random.default_rng(0).integers(0, 9, (12, 8)).astype(float)
DOCUMENTED = {"items", "start", "extend", "evaluate", "gains", "step", "capped", "concave"}
SOURCE = "".join(path.read_text("utf-8") for path in Path(sm.__file__).parent.rglob("*.py"))
OTHER_NAMES = set(re.findall(r"\.(_?[a-z]\w*)", SOURCE)) - DOCUMENTED - {"_abc_impl"}
OTHER_NAMES |= {"_value", "_labels", "_state", "_leaves", "_positions", "_proven", "_depth"}


def served(chosen):
    return BENEFIT[:, list(chosen)].max(axis=1, initial=0).sum()


class Own(sm.Objective):
    def __init__(self):
        super().__init__(range(8))

    def evaluate(self, state):
        return served(state)


class Inherited(sm.FacilityLocation):
    def __init__(self):
        super().__init__(BENEFIT)


@pytest.mark.parametrize("oracle", ["auto", "search", "highs"])
@pytest.mark.parametrize("parent", [Own, Inherited])
def test_any_other_name_is_free(parent, oracle):
    f = type("Crowded", (parent,), dict.fromkeys(OTHER_NAMES, "mine"))()
    vars(f).update(dict.fromkeys(OTHER_NAMES, "mine"))
    assert f([1, 2]) == served([1, 2])
    best = max(map(served, combinations(range(8), 3)))
    assert sm.maximize(2 * f.capped(1e3) + f, 3, oracle=oracle).value == 3 * best
    assert sm.check(f).exhaustive


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind is not subclass])
def test_objectives_hold_no_private_names(kind):
    f, _ = draw(np.random.default_rng(0), 6, kind)
    sm.maximize(f, 2)
    assert [name for name in dir(f) if name[0] == "_" and name[-2:] != "__"] == ["_abc_impl"]


def test_a_step_closes_the_gap():
    class Counted(Own):
        def evaluate(self, state):
            return [0, 4, 8, 8, 8, 8, 8, 8, 8][len(state)]

    def bound(step):
        f = Counted()
        f.step = step
        # The promise is half the best, so it bounds the best by 4 / 0.6, which no multiple of 4 is.
        oracle = type("Any", (), {"eps": 0.4, "maximize": lambda self, f, k: [0]})()
        return sm.maximize(f, 1, oracle=oracle).bound

    assert (bound(0), bound(4)) == (pytest.approx(4 / 0.6), 4)


@pytest.mark.parametrize("parent", [Own, Inherited])
def test_a_false_step_is_refused(parent):
    with pytest.raises(sm.InputError, match=r"Coarse\.step is 7, but .* is worth"):
        sm.maximize(type("Coarse", (parent,), {"step": 7})(), 3)


def test_overridden_values_outrank_the_parents_structure():
    class Rooted(Inherited):
        def evaluate(self, state):
            return np.sqrt(state).sum()

    best = max(np.sqrt(BENEFIT[:, s].max(axis=1)).sum() for s in combinations(range(8), 3))
    assert sm.maximize(Rooted(), 3).value == pytest.approx(best)


class Visibility(Structured):
    """A new objective of a known structure: each spot is seen from the best of the chosen masts."""

    def __init__(self, spots, masts):
        distance = np.linalg.norm(spots[:, None] - masts, axis=2)
        benefits = weighted_benefits(1 / (1 + 9 * distance), np.ones(len(spots)))
        super().__init__(range(len(masts)), MaxOfRows(benefits))


@pytest.mark.parametrize("oracle", ["search", "highs"])
def test_a_new_objective_of_a_known_structure_is_as_fast_as_a_built_in(oracle):
    spots, masts = np.random.default_rng(0).random((2, 80, 2))
    same = sm.FacilityLocation(1 / (1 + 9 * np.linalg.norm(spots[:, None] - masts, axis=2)))
    ours, theirs = (sm.maximize(f, 9, oracle=oracle) for f in (Visibility(spots, masts), same))
    assert (ours.status, ours.value) == ("optimal", theirs.value)
    assert ours.evaluations == theirs.evaluations
