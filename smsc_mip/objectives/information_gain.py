"""What the chosen features tell about a class, under the naive Bayes model."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arguments import number, some
from smsc_mip.arrays import Floats, Indices
from smsc_mip.data.frames import split_columns
from smsc_mip.data.labels import positions_in
from smsc_mip.data.matrices import read_matrix
from smsc_mip.data.vectors import read_vector
from smsc_mip.errors import InputError
from smsc_mip.limits import require_dense_fits
from smsc_mip.objectives.base import Structured
from smsc_mip.objectives.entropy import outcome_codes
from smsc_mip.structures import Structure

MAX_JOINT_CELLS = 2**24


class InformationGain(Structured):
    """How much the chosen features tell about a class, as mutual information in bits.

    A naive Bayes model is fitted to the samples. It takes the features to be independent given the
    class, which is what makes the objective submodular. Evaluating a set raises `InputError` if its
    joint table of outcomes and classes has over 2²⁴ cells.

    Args:
        samples: A table with a row for each observation and a column for each feature. The features
            are the items.
        classes: The class of each observation, or the name of a column that holds them.
        bin_width: Numbers x with the same floor(x / bin_width) count as the same outcome. Without a
            width, each distinct value is an outcome, and may be text.
        smoothing: A number that is added to the count of every outcome in every class.
        items: Labels for the columns, if they have none. By default they are 0, 1, 2 and so on.

    Raises:
        InputError: A cell is missing or infinite, or `classes` does not match the rows.

    Examples:
        >>> samples = [[0, 0], [0, 1], [1, 0], [1, 1]]
        >>> classes = ["well", "well", "ill", "ill"]
        >>> f = sm.InformationGain(samples, classes, smoothing=0, items=["fever", "cough"])
        >>> f(["fever"]), f(["cough"])
        (1.0, 0.0)
    """

    def __init__(
        self,
        samples: Any,
        classes: Any,
        bin_width: float | None = None,
        *,
        smoothing: float = 1.0,
        items: Iterable[Hashable] | None = None,
    ) -> None:
        samples, classes = split_columns(samples, "samples", classes)
        labels, codes = outcome_codes(samples, bin_width, items)
        class_of, names = positions_in(_in_row_order(classes, samples), None, "classes")
        if len(class_of) != codes.shape[1]:
            raise InputError(f"classes has {len(class_of)} values for {codes.shape[1]} samples")
        require_dense_fits(int((codes.max(axis=1) + 1).sum()), len(names), "outcomes by classes")
        likelihoods = []
        for outcomes in codes:
            counts = np.full((outcomes.max() + 1, len(names)), number(smoothing, "smoothing"))
            np.add.at(counts, (outcomes, class_of), 1.0)
            likelihoods.append(counts / counts.sum(axis=0))
        super().__init__(labels, _NaiveBayes(np.bincount(class_of) / len(class_of), likelihoods))

    @classmethod
    def from_probabilities(cls, prior: Any, likelihoods: Mapping[Hashable, Any]) -> InformationGain:
        """Build the objective from known probabilities instead of samples.

        Args:
            prior: The probability of each class.
            likelihoods: A mapping from each item to its table of P(outcome | class). A table has a
                row for each class, in the order of `prior`, and a column for each outcome.

        Returns:
            The objective, whose items are the keys of `likelihoods`.

        Raises:
            InputError: The prior or a row does not sum to 1, or a table has the wrong number of
                rows.

        Examples:
            >>> tests = {"sure": [[1, 0], [0, 1]], "useless": [[0.5, 0.5], [0.5, 0.5]]}
            >>> f = sm.InformationGain.from_probabilities([0.5, 0.5], tests)
            >>> f(["sure"]), f(["useless"])
            (1.0, 0.0)
        """
        _, chances = read_vector(prior, "prior")
        if not isinstance(likelihoods, Mapping):
            raise InputError("likelihoods must map each item to its table of P(outcome | class)")
        tables = []
        for item, rows in likelihoods.items():
            name = f"likelihoods[{item!r}]"
            table = read_matrix(rows, name, entries="probability").dense()
            if len(table) != len(chances):
                raise InputError(f"{name} has {len(table)} rows for {len(chances)} classes")
            tables.append(_normalised(table.T, f"each row of {name}"))
        model = cls.__new__(cls)
        Structured.__init__(model, likelihoods, _NaiveBayes(_normalised(chances, "prior"), tables))
        return model


class _NaiveBayes(Structure):
    """Known by values and gains alone. A state is the joint table of (chosen outcomes, class)."""

    def __init__(self, prior: Floats, likelihoods: list[Floats]) -> None:
        self.n, self._prior, self._likelihoods = len(likelihoods), prior, likelihoods

    def start(self) -> Floats:
        return self._prior[None, :]

    def extend(self, state: Floats, item: int) -> Floats:
        table = self._likelihoods[item]
        if state.size * len(table) > MAX_JOINT_CELLS:
            raise InputError(
                f"the chosen features have over {MAX_JOINT_CELLS:,} joint outcomes; "
                "choose fewer, or use wider bins"
            )
        joint = (state[:, None, :] * table).reshape(-1, len(self._prior))
        return np.asarray(joint[joint.any(axis=1)])

    def evaluate(self, state: Floats) -> float:
        independent = np.outer(state.sum(axis=1), self._prior)
        seen = state > 0
        bits = float(state[seen] @ np.log2(state[seen] / independent[seen]))
        return bits if bits > 1e-14 else 0.0

    def gains(self, state: Floats, candidates: Indices) -> Floats:
        after = [self.evaluate(self.extend(state, item)) for item in candidates.tolist()]
        return np.asarray(np.maximum(0.0, np.array(after) - self.evaluate(state)))

    def ceiling(self) -> float:
        return self.evaluate(np.diag(self._prior))  # all that there is to know of the class


def _in_row_order(classes: Any, samples: Any) -> Any:
    labelled = isinstance(classes, pd.Series | Mapping) and isinstance(samples, pd.DataFrame)
    if not labelled or list(classes.keys()) == list(samples.index):
        return classes.values() if isinstance(classes, Mapping) else classes
    if missing := [row for row in samples.index if row not in classes]:
        raise InputError(f"classes has no value for row {some(missing)}")
    return [classes[row] for row in samples.index]


def _normalised(chances: Floats, name: str) -> Floats:
    totals = chances.sum(axis=0)
    if not np.allclose(totals, 1.0, atol=1e-6):
        raise InputError(f"{name} must sum to 1")
    return np.asarray(chances / totals)
