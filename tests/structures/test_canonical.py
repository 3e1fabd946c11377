"""Ways of writing one function come to one canonical form."""

import numpy as np
import pandas as pd
import pytest

import smsc_mip as sm
from smsc_mip.objectives.base import structure_of
from smsc_mip.structures import ConcaveOfSums, Linear, MaxOfRows, Outer, canonicalize
from tests.truth import KINDS, draw, subsets

TABLE = np.random.default_rng(0).integers(1, 50, (30, 9)).astype(float)
F = sm.FacilityLocation(TABLE)
BEST = sm.maximize(F, 3).value


def canonical(f):
    return canonicalize(structure_of(f))


@pytest.mark.parametrize(
    "f",
    [
        2 * F,
        F + 5,
        F + F,
        sm.FacilityLocation(TABLE[:15])
        + sm.FacilityLocation(pd.DataFrame(TABLE[15:]).iloc[:, ::-1]),
        F.capped(BEST + 0.5),
        (3 * F.capped(1e9) + 1).concave("sqrt"),
        F + 0 * sm.SetFunction(len, F.items),
    ],
)
def test_the_core_is_one_block_of_rows(f):
    core = canonical(f).core
    assert (type(core), core.rows) == (MaxOfRows, 30)
    assert F(sm.maximize(f, 3).selected) == BEST


def test_like_terms_stack_and_others_stay_apart():
    share, root = (sm.ConcaveOverModular(TABLE, curve) for curve in ("share", "sqrt"))
    other = sm.ConcaveOverModular(TABLE[:4], "share")
    whole = share + sm.Modular(TABLE[0]) + root + 2 * other + sm.Overlap([1], F.items) + F.capped(9)
    shapes = [(type(term), term.rows) for _, term in canonical(whole).terms]
    assert shapes == [(ConcaveOfSums, 34), (Linear, 0), (ConcaveOfSums, 30), (Outer, 0)]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_canonical_form_keeps_every_value(kind, seed):
    f, value = draw(np.random.default_rng(seed), 5, kind)
    form = canonical(f + 0.5 * f)
    for s in subsets(5):
        chosen = np.array(s, dtype=np.intp)
        assert form.value(chosen) == pytest.approx(1.5 * value(s), abs=1e-12 * value((*range(5),)))
        assert form.from_core(form.core.value(chosen)) == pytest.approx(form.value(chosen))
        assert form.to_core(form.value(chosen)) <= form.core.value(chosen) * (1 + 1e-12)
