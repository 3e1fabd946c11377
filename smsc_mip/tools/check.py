"""Test that an objective is what the proofs assume: nonnegative, monotone and submodular."""

from dataclasses import asdict, dataclass
from itertools import combinations
from typing import Any

import numpy as np

from smsc_mip.arguments import whole
from smsc_mip.arrays import Indices, indices, others
from smsc_mip.core.audit import Key
from smsc_mip.core.audited import Audited
from smsc_mip.core.run import Run
from smsc_mip.errors import InputError
from smsc_mip.objectives.base import Objective, require_objective, structure_of
from smsc_mip.structures import BlackBox, Outer, Structure, Sum, Term
from smsc_mip.structures.canonical import registered

EXHAUSTIVE_ITEMS = 12
_BUILT_IN_SIZE = 8  # some built-in objectives are dear on large sets


@dataclass(frozen=True)
class CheckReport:
    """What a `check` that passed has covered. A check that fails raises an error instead.

    Attributes:
        exhaustive: True if every set was tried. Only then is the check a proof.
        sets_checked: How many sets were tried on each term of the objective, at least.
        formulation_checked: True if a formulation of your own was tested against the values too.

    Examples:
        >>> report = sm.check(sm.Modular([3, 5, 4]))
        >>> report.exhaustive, report.sets_checked
        (True, 8)
    """

    exhaustive: bool
    sets_checked: int
    formulation_checked: bool

    def to_dict(self) -> dict[str, Any]:
        """Return the three fields as a dictionary."""
        return asdict(self)

    def summary(self) -> str:
        """Return a line of text that says what was checked, and whether that is a proof."""
        text = (
            f"nonnegative, monotone and submodular: exhaustive, on all {self.sets_checked:,} sets"
        )
        if not self.exhaustive:
            text = f"no violation found: sampled, on {self.sets_checked:,} sets, which is no proof"
        return text + "; its formulation agrees on the sets tried" * self.formulation_checked

    def __repr__(self) -> str:
        return self.summary()


def check(f: Objective, *, samples: int = 2000, seed: int = 0) -> CheckReport:
    """Test that an objective is nonnegative, monotone and submodular, as every proof assumes.

    Up to 12 items, every set is tried. Beyond that, random sets are tried, which is no proof. Each
    term of a sum is tested on its own. Any gains, step, formulation and cuts of your own are also
    compared with the values.

    Args:
        f: The objective to test.
        samples: Beyond 12 items, how many random pairs of a set and a subset to try.
        seed: The seed of every random choice.

    Returns:
        A report on what was covered, if no fault was found.

    Raises:
        NotSubmodularError: f is not monotone or not submodular. The error's `sets` prove it.
        InputError: A value is negative or not finite, or gains, a step or cuts disagree with the
            values.

    Examples:
        >>> sm.check(sm.SetFunction(lambda chosen: len(chosen) ** 0.5, items=["a", "b", "c"]))
        nonnegative, monotone and submodular: exhaustive, on all 8 sets
    """
    n, samples = len(require_objective(f, "f").items), whole(samples, "samples", 1)
    rng, counts, formulated = np.random.default_rng(whole(seed, "seed")), [], False
    for term in {id(term.objective): term for term in _terms(structure_of(f))}.values():
        leaf = term.objective
        audited = Audited(BlackBox(leaf, type(leaf).gains is not Objective.gains), Run())
        if n <= EXHAUSTIVE_ITEMS:
            keys = _check_all(audited)
        else:
            keys = _check_sample(
                audited, _BUILT_IN_SIZE if term.inner.proven else n - 1, samples, rng
            )
        counts.append(len(keys))
        for place in rng.permutation(len(keys))[: len(keys) if n <= EXHAUSTIVE_ITEMS else 100]:
            _check_state(audited, rng.permutation(indices(keys[place])), rng)
        audited.audit.review()
        if registered(leaf):
            from smsc_mip.oracles.mip.audit import check_formulation  # Pyomo is slow to import

            check_formulation(leaf, [indices(key) for key in keys if key], rng)
            formulated = True
    return CheckReport(n <= EXHAUSTIVE_ITEMS, min(counts), formulated)


def _terms(f: Structure) -> list[Term]:
    """The objectives that f was composed of. Its curves were checked when it was built."""
    if isinstance(f, Sum):
        return [term for _, part in f.terms for term in _terms(part)]
    assert isinstance(f, Outer | Term)
    return [f] if isinstance(f, Term) else _terms(f.inner)


def _check_all(f: Audited) -> list[Key]:
    """It is enough that no gain is negative, and none rises when one more item joins."""
    n, masks = f.n, np.arange(2**f.n)
    keys = [tuple(item for item in range(n) if mask >> item & 1) for mask in masks.tolist()]
    values = np.array([f.value(indices(key)) for key in keys])
    gains = [values[masks | 1 << item] - values for item in range(n)]
    for item, gain in enumerate(gains):
        worst = int(gain.argmin())
        f.audit.require_rise(keys[worst], keys[worst | 1 << item])
    for item, other in combinations(range(n), 2):
        rises = gains[item][masks | 1 << other] - gains[item]
        worst = int(rises.argmax())
        if rises[worst] > 0:
            f.audit.require_diminishing(keys[worst], keys[worst | 1 << other], item)
    return keys


def _check_sample(f: Audited, largest: int, samples: int, rng: np.random.Generator) -> list[Key]:
    """Nested pairs of sets of all sizes, small ones most often, and an item outside both."""
    n, seen = f.n, set[Key]()
    for turn in range(samples):
        size = (
            int((largest + 1) ** rng.random())
            if turn % 4
            else largest + 1 - int(largest ** rng.random())
        )
        item, *rest = rng.choice(n, min(size, largest) + 1, replace=False).tolist()
        kept = len(rest) - 1 if turn % 2 else rng.integers(len(rest))
        small, large = tuple(sorted(rest[:kept])), tuple(sorted(rest))
        for key in (small, large):
            seen.update((key, grown := tuple(sorted((*key, item)))))
            f.audit.require_rise(key, grown)
        f.audit.require_rise(small, large)
        f.audit.require_diminishing(small, large, item)
    return sorted(seen)


def _check_state(f: Audited, chosen: Indices, rng: np.random.Generator) -> None:
    """A state built in any order, and its batched gains, must agree with the values."""
    own, audit, key = f.box.objective, f.audit, tuple(sorted(chosen.tolist()))
    name, value, state = type(own).__name__, f.value(chosen), f.box.state(chosen)
    if type(own).extend is not Objective.extend or f.box.batched:
        outside = rng.permutation(others(chosen, f.n))[:12]
        for item in outside[:1].tolist():
            own.extend(state, item)
        if not abs(own.evaluate(state) - value) <= audit.slack:
            raise InputError(
                f"the value of {name} at {audit.show(key)} depends on the order of the items, "
                "or extend changes the state that it is given"
            )
        if f.box.batched and len(outside):
            gains = f.gains(f.state(chosen), outside)
            for item, gain in zip(outside.tolist(), gains.tolist(), strict=True):
                audit.require_gain(key, item, gain, f.value(np.append(chosen, item)))
