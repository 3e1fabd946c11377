"""Write a problem's model, with the cuts that prove its optimum, as an LP or MPS file."""

import json
import math
import sys
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from smsc_mip.constraints import Constraint
from smsc_mip.core.progress import ProgressOption
from smsc_mip.errors import InputError
from smsc_mip.objectives import Objective
from smsc_mip.output import StrPath, replacing, user_path
from smsc_mip.results.encoding import FORMAT, encode, encode_label
from smsc_mip.results.printing import escaped
from smsc_mip.tolerances import OPTIMAL

#: Outside this range of values, a file's objective is scaled. Below it, solvers' absolute
#: tolerances of up to 1e-5 hide the optimum; above it, they take coefficients for infinite.
_PLAIN_VALUES = (1e-2, 1e12)


@dataclass(frozen=True)
class Export:
    """A description of a model file that was written. `export` returns one.

    A solver's objective on the file stands for the value `offset + scale * objective`. The two are
    the same in an LP file of ordinary values. An MPS file always minimises. So where a maximum is
    sought, its `scale` is negative, and its `offset` makes its minimum equal that maximum divided
    by `abs(scale)`.

    Attributes:
        path: The model file.
        labels_path: The JSON file beside it, which maps its variables to labels.
        exact: True if the file gives every set its true value. Otherwise it may overrate some sets.
            Its optimum is still the true one, unless a time limit left `bound` apart from `value`.
        value: The model's objective at the best set found, in your own units.
        bound: A proven bound on the file's optimum, in the same units.
        scale: The factor that turns the file's objective into a value.
        offset: The number that is then added.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     written = sm.export(f"{folder}/model.lp", sm.Modular({"a": 3, "b": 5}), k=1)
        >>> written.labels_path.name, written.exact
        ('model.lp.labels.json', True)
    """

    path: Path
    labels_path: Path
    exact: bool
    value: float
    bound: float
    scale: float = 1.0
    offset: float = 0.0

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as data that is ready for JSON."""
        return {
            name: str(entry) if isinstance(entry, Path) else encode(entry)
            for name, entry in asdict(self).items()
        }

    def summary(self) -> str:
        """Return text that says what was written, and how to read the file's optimum."""
        kind = "an exact model" if self.exact else "a relaxation: it may overrate other sets"
        low, high = sorted([self.value, self.bound])
        optimum = f"its optimum lies between {low:.10g} and {high:.10g}"
        if high <= low * (1 + 2 * OPTIMAL):
            optimum = f"its optimum is the true one, {self.value:.10g}"
        lines = [f"{self.path} is {kind}", optimum]
        if (unit := abs(self.scale)) != 1:
            lines.append(f"its objective is in units of {unit:g}: {self.value / unit:.10g} there")
        if self.scale < 0:
            times = "" if unit == 1 else f"{unit:g} * "
            lines.append(f"it minimises: a set is worth {self.offset:.10g} - {times}its objective")
        return escaped("\n".join([*lines, f"{self.labels_path} maps its variables to labels"]))


def export(
    path: StrPath,
    f: Objective | Sequence[Objective],
    g: Objective | Sequence[Objective] | None = None,
    *,
    k: int | None = None,
    beta: float | Sequence[float] | None = None,
    model: str | None = None,
    alpha: float | None = None,
    share: float | None = None,
    target: float | None = None,
    costs: Any = None,
    cuts: str = "decomposed",
    time_limit: float | None = None,
    progress: ProgressOption = False,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    constraints: Iterable[Constraint] = (),
) -> Export:
    """Solve a problem, and write its model as an LP or MPS file, with the cuts that prove it.

    The file holds the model of `pyomo_model`, under the same names. A JSON file beside it maps its
    variables to labels. Ctrl-C raises KeyboardInterrupt, and leaves any earlier file as it was.

    Args:
        path: The file to write, whose name ends in .lp or .mps.
        f: The objective or, for "maximin", a list of objectives.
        g: The cover, which is a second objective that must stay near its own best. It is for
            "direct" and "decision", and may be a list.
        k: How many items to choose. It may be None where `constraints` limit the size.
        beta: The share of each cover's own optimum that it must reach, from 0 to 1.
        model: Which problem to state. "sfm" maximises f alone, and "direct" does so under the
            cover. "decision" is the problem of one step of the bisection, the paper's Eq. 2.
            "min_cover" and "maximin" are the problems of the calls of those names. By default it
            follows from the other arguments, and is "direct" if there is a g.
        alpha: For "decision", the share of the best f to ask for.
        share: For "min_cover", the share to reach of f on all the allowed items. The default is 1.
        target: For "min_cover", the value of f to reach instead.
        costs: For "min_cover", each item's cost. The default is 1.
        cuts: The style of cuts, as for `MipOracle`.
        time_limit: Seconds for solving and finding cuts, after which the cuts so far are written.
        progress: True shows a status line. Or give a function, which gets each `Progress`.
        include: The labels of items that must be chosen.
        exclude: The labels of items that must not be chosen.
        constraints: A list of `Budget`, `Quota` and linear constraints, as for `maximize`.

    Returns:
        What was written, with the optimum and how the file's objective states it.

    Raises:
        InputError: An argument is wrong, or the file cannot be written.
        InfeasibleError: No set meets all the constraints.
        SolverError: The time ran out before an optimum that the model needs was proven.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     sm.export(f"{folder}/model.lp", sm.Modular({"a": 3, "b": 5}), k=1).value
        5.0
    """
    from smsc_mip.backends.model_files import is_mps, write_model
    from smsc_mip.tools.file_model import FileModel  # Pyomo is slow to import
    from smsc_mip.tools.posing import posed

    if (path := user_path(path)).suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"{path} must end in .lp or .mps")
    options = (include, exclude, constraints, time_limit, progress)
    cover = {"share": share, "target": target, "costs": costs}
    problem = posed(f, g, model, cuts, options, k=k, beta=beta, alpha=alpha, **cover)
    made, labels_path = FileModel(problem), path.with_name(f"{path.name}.labels.json")
    scale, offset = _unit(made.value), 0.0
    if is_mps(path) and not made.minimises:
        scale, offset = -scale, 2 * made.value
    program, items = made.named(scale, offset, made.minimises or is_mps(path)), problem.f.items
    content = {
        "format": FORMAT,
        "exact": made.exact,
        "value": encode(made.value),
        "scale": scale,
        "offset": offset,
        "labels": dict(zip(program.columns, map(encode_label, items), strict=False)),
    }
    with replacing(path) as scratch, replacing(labels_path) as labels:
        write_model(scratch, program)
        labels.write_text(json.dumps(content, indent=2, ensure_ascii=False), encoding="utf-8")
    return Export(path, labels_path, made.exact, made.value, made.bound, scale, offset)


def _unit(value: float) -> float:
    """1, or the power of ten in which an extreme value lies between 100 and 1,000."""
    if value <= 0 or _PLAIN_VALUES[0] <= value <= _PLAIN_VALUES[1]:
        return 1.0
    return float(f"1e{max(math.floor(math.log10(value)) - 2, sys.float_info.min_10_exp)}")
