"""Turn the cuts of an objective's terms into rows of a program."""

from collections import deque
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from smsc_mip.arrays import Floats, Indices
from smsc_mip.core.program import Rows
from smsc_mip.errors import InputError
from smsc_mip.formulations.compiler import Part
from smsc_mip.formulations.registry import Cuts
from smsc_mip.formulations.scaled_model import ScaledModel

_AUDITED_BATCHES = 500


class Separation:
    """The cuts of one compiled objective, whose items are the program's columns `x`."""

    def __init__(self, terms: Sequence[Part], matrix: ScaledModel, x: Indices) -> None:
        self._matrix = matrix
        self._terms = [
            (term, x[term.items], matrix.columns(term.formulation.estimates))
            for term in terms
            if term.formulation.separate
        ]
        #: Is the model exact without any cut?
        self.complete = not self._terms
        self.foreign = any(term.foreign for term in terms)
        #: The latest cuts that came from the user's code.
        self.foreign_cuts: deque[Rows] = deque(maxlen=_AUDITED_BATCHES)

    def violated(self, z: Floats, tolerance: float) -> Rows:
        """Cuts that the point z breaks by more than the tolerance, in the program's units."""
        scales, found = self._matrix.scales, []
        for term, x, estimates in self._terms:
            claimed = (z[estimates] - tolerance) * scales[estimates]
            cuts = cuts_of(term, np.clip(z[x], 0.0, 1.0), claimed)
            slopes = sparse.csr_array(cuts.slopes)
            broken = cuts.constants + slopes @ z[x] < claimed[cuts.terms]
            if broken.any():
                slopes = slopes if broken.all() else slopes[broken]
                count = slopes.shape[0]
                entries = (
                    np.insert(-slopes.data, slopes.indptr[1:], 1.0),
                    np.insert(x[slopes.indices], slopes.indptr[1:], estimates[cuts.terms[broken]]),
                    slopes.indptr + np.arange(count + 1),
                )
                matrix = sparse.csr_array(entries, shape=(count, len(z)))
                matrix.eliminate_zeros()
                found.append(self._matrix.scaled(Rows.at_most(matrix, cuts.constants[broken])))
                if term.foreign:
                    self.foreign_cuts.append(found[-1])
        return Rows.stack(found, len(z))


def cuts_of(term: Part, x: Floats, estimates: Floats) -> Cuts:
    """What a term's separator gives at a point."""
    assert term.formulation.separate
    cuts = term.formulation.separate(x, estimates)
    return _checked(cuts, term) if term.foreign else cuts


def _checked(cuts: object, term: Part) -> Cuts:
    """A user's cuts as arrays, once their shapes and numbers are seen to make sense."""
    name = f"the separator of {term.foreign}"
    if not isinstance(cuts, Cuts):
        raise InputError(f"{name} must return Cuts, not {type(cuts).__name__}")
    try:
        terms = np.asarray(cuts.terms, dtype=np.intp).reshape(-1)
        constants = np.asarray(cuts.constants, dtype=float).reshape(len(terms))
        shape = (len(terms), len(term.items))
        slopes = sparse.csr_array(cuts.slopes if len(terms) else shape, dtype=float, copy=True)
        if slopes.shape != shape:
            raise ValueError(f"slopes has the shape {slopes.shape}, not {shape}")
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} must give a term, a constant and a row per cut: {error}"
        ) from None
    if not (np.isfinite(constants).all() and np.isfinite(slopes.data).all()):
        raise InputError(f"{name} gave a cut with NaN or an infinite number in it")
    if ((terms < 0) | (terms >= len(term.formulation.estimates))).any():
        raise InputError(f"{name} gave a term that is not a position in its estimates")
    slopes.sum_duplicates()
    return Cuts(terms, constants, slopes)
