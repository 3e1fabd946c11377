"""Problem files: TOML that states a problem and, if it likes, how to solve it."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from smsc_mip import methods
from smsc_mip.arguments import flag, number, positive, thread_count, whole
from smsc_mip.constraints import Budget, Quota
from smsc_mip.core.progress import ProgressOption
from smsc_mip.data.vectors import vector_for
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files import questions
from smsc_mip.files.node import Node
from smsc_mip.files.objectives import ObjectiveReader
from smsc_mip.files.sources import Sources
from smsc_mip.files.text import read_toml, reading
from smsc_mip.methods.api import METHODS
from smsc_mip.objectives.base import Objective, aligned, labels_of
from smsc_mip.oracles import ORACLE_NAMES, MipOracle
from smsc_mip.output import StrPath, user_path
from smsc_mip.results import Result

FORMAT = 1
_OPTIONS = ("eps", "oracle", "time_limit", "seed", "threads", "tee", "start")
_SETTINGS = ("format", "k", "beta", "method", *_OPTIONS)
_KEYS = (*_SETTINGS, *questions.KEYS, "include", "exclude", "f", "g", "budget", "quota")
#: Keys that no table has a use for.
_TOP_LEVEL = {*_SETTINGS, "include", "exclude", "share", "differ", "ks"} - {"seed"}


@dataclass(frozen=True, kw_only=True)
class Problem:
    """What a problem file says. `load_problem` returns one.

    A field is None or empty where the file is silent, and the solving call's default then applies.

    Attributes:
        f: The objective to maximise. With several `[[f]]` tables, it is the first.
        g: The cover, which must stay near its own best. Several covers make it a tuple.
        k: How many items to choose.
        beta: The share of its own optimum that g must reach, or a tuple with one for each cover.
        eps: The relative gap to accept.
        method: "bisection", "direct" or "lagrangian".
        oracle: What does the solving, as a name or a `MipOracle`.
        time_limit: Seconds for the whole solve.
        seed: The seed of every random choice.
        threads: The most threads that the search or the solver may use.
        tee: True prints the log of the search or the solver.
        start: The labels of an allowed set to start from.
        include: The labels of items that must be chosen.
        exclude: The labels of items that must not be chosen.
        constraints: The budgets and quotas.
        functions: Every f, if several `[[f]]` tables state a problem for `maximin`.
        share: For `min_cover`, the target as a share of f on all the allowed items.
        target: For `min_cover`, the target as a value of f.
        costs: For `min_cover`, each item's cost by label.
        count: For `alternatives`, how many sets to find.
        differ: For `alternatives`, how many items of each set any one earlier set must lack.
        ks: For `by_k`, the numbers of items to choose.

    Examples:
        >>> problem = sm.files.Problem(f=sm.Modular({"a": 3, "b": 5}), k=1, exclude=("b",))
        >>> problem.solve().selected
        ('a',)
    """

    f: Objective
    g: Objective | tuple[Objective, ...] | None = None
    k: int | None = None
    beta: float | tuple[float, ...] | None = None
    eps: float | None = None
    method: str | None = None
    oracle: str | MipOracle | None = None
    time_limit: float | None = None
    seed: int | None = None
    threads: int | None = None
    tee: bool | None = None
    start: tuple[Hashable, ...] | None = None
    include: tuple[Hashable, ...] = ()
    exclude: tuple[Hashable, ...] = ()
    constraints: tuple[Budget | Quota, ...] = ()
    functions: tuple[Objective, ...] = ()
    share: float | None = None
    target: float | None = None
    costs: Mapping[Hashable, float] | None = None
    count: int | None = None
    differ: int | None = None
    ks: tuple[int, ...] | None = None

    @property
    def covers(self) -> tuple[Objective, ...]:
        """Every g as a tuple, whether there are none, one or several."""
        return (self.g,) if isinstance(self.g, Objective) else self.g or ()

    def named_functions(self) -> dict[str, Objective]:
        """Return every f under its name in the file, which is "f", or "f[1]", "f[2]" and so on."""
        return {f"f[{n}]": f for n, f in enumerate(self.functions, 1)} or {"f": self.f}

    def named_covers(self) -> dict[str, Objective]:
        """Return every g under its name in the file, which is "g", or "g[1]", "g[2]" and so on."""
        several = len(self.covers) > 1
        return {f"g[{n}]" if several else "g": g for n, g in enumerate(self.covers, 1)}

    def side_constraints(self) -> dict[str, Any]:
        """Return `include`, `exclude` and `constraints` as keyword arguments for a solving call."""
        return {"include": self.include, "exclude": self.exclude, "constraints": self.constraints}

    def solve(self, *, progress: ProgressOption = False) -> Result:
        """Solve the problem with its own settings.

        This calls `maximin` if there are several `functions`, `solve` if there is a g, and
        otherwise `maximize`. It raises the errors of that call. With several covers, the default
        method is "direct".

        Args:
            progress: True shows a status line. Or give a function, which gets each `Progress`.

        Returns:
            The result of that call.
        """
        options: dict[str, Any] = self._options() | {"progress": progress}
        if self.functions:
            return methods.maximin(self.functions, self.k, **options)
        if self.g is None:
            return methods.maximize(self.f, self.k, **options)
        method = self.method or ("direct" if len(self.covers) > 1 else "bisection")
        return methods.solve(self.f, self.g, self.k, self.beta, method=method, **options)

    def _options(self) -> dict[str, Any]:
        """The keyword arguments that `maximize`, `solve` and `frontier` have in common."""
        named = {name: getattr(self, name) for name in _OPTIONS}
        return {
            n: value for n, value in named.items() if value is not None
        } | self.side_constraints()


def load_problem(path: StrPath, *, allow_code: bool = False) -> Problem:
    """Read a problem from a TOML file, with the data files that it names.

    Args:
        path: The problem file. The paths in it start from its folder.
        allow_code: True lets the file run the Python code that it names. Use it only on a file that
            you trust.

    Returns:
        The objectives and settings, with a `solve()` method.

    Raises:
        InputError: A file cannot be read or used, or names code without `allow_code`. The message
            says where.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> text = '''
        ... format = 1
        ... k = 1
        ... f = { type = "modular", weights = { a = 3, b = 5 } }
        ... '''
        >>> with TemporaryDirectory() as folder:
        ...     _ = Path(folder, "problem.toml").write_text(text)
        ...     problem = sm.load_problem(f"{folder}/problem.toml")
        >>> problem.solve().selected
        ('b',)
    """
    path = user_path(path)
    with reading(path):
        return problem_from(read_toml(path), path.parent, allow_code)


def problem_from(document: dict[str, Any], folder: Path, allow_code: bool = False) -> Problem:
    """The problem in a parsed file, whose file names are relative to `folder`."""
    root, sources = _root(document), Sources(folder)
    settings = _settings(root)
    reader = ObjectiveReader(sources, allow_code)
    f, *more = _functions(root, reader)
    covers = root.read("g", lambda g: [_cover(node, reader, f) for node in g.each()]) or []
    return Problem(
        f=f,
        functions=(f, *more) if more else (),
        g=tuple(covers) if len(covers) > 1 else next(iter(covers), None),
        beta=root.read("beta", lambda node: beta_for([b.value for b in node.each()], covers)),
        **settings,
        **questions.question_settings(root, sources, f),
        **_side_constraints(root, sources, f),
    )


def beta_for(given: Sequence[object], covers: Sequence[Objective]) -> float | tuple[float, ...]:
    """A `Problem`'s beta, from one number for all the covers or one for each."""
    betas = tuple(number(beta, "it", high=1) for beta in given)
    if not covers:
        raise InputError("there is no [g] for it to apply to")
    if len(betas) not in (1, len(covers)):
        raise InputError(f"it has {len(betas)} numbers for {len(covers)} g; give one, or one each")
    return betas[0] if len(covers) == 1 else betas * (len(covers) // len(betas))


def _root(document: dict[str, Any]) -> Node:
    root = Node(document)
    for name, section in root.value.items():
        for table in Node(section, name).each():
            if name in _KEYS and name != "costs" and isinstance(table.value, dict):
                _require_no_strays(table)
    if "format" not in root:
        raise InputError(f"a problem file starts with format = {FORMAT}, which is missing")
    if (found := whole(root.value["format"], "format", 1)) > FORMAT:
        raise InputError(f"format {found} is newer than this version reads ({FORMAT}); upgrade it")
    root.allow(_KEYS)
    return root


def _require_no_strays(table: Node) -> None:
    """TOML gives a key to the table above it, which is seldom meant for one of the problem's."""
    if table.value.get("type") != "python":
        for key in table.value.keys() & _TOP_LEVEL:
            raise table.error(f"{key} belongs at the top of the file, above the first [table]")


def _settings(root: Node) -> dict[str, Any]:
    checks: dict[str, Callable[[Any], float]] = {
        "k": lambda value: whole(value, "k", 1),
        "eps": lambda value: number(value, "eps", high=1),
        "time_limit": lambda value: positive(value, "time_limit"),
        "seed": lambda value: whole(value, "seed"),
        "threads": thread_count,
        "tee": lambda value: flag(value, "tee"),
    }
    settings = {key: check(root.value[key]) for key, check in checks.items() if key in root}
    return settings | {
        "method": root.read("method", _method),
        "oracle": root.read("oracle", _oracle),
    }


def _method(node: Node) -> str:
    if node.keyword() not in METHODS:
        raise unknown_name("method", node.value, METHODS)
    return node.keyword()


def _oracle(node: Node) -> str | MipOracle:
    if isinstance(node.value, dict):
        kinds: dict[str, type[Any]] = {"solver": str, "cuts": str, "options": dict}
        node.allow(kinds)
        return MipOracle(**{key: node[key].of(kinds[key]) for key in node.value})
    if node.keyword() not in ORACLE_NAMES:
        raise unknown_name("oracle", node.value, ORACLE_NAMES)
    return node.keyword()


def _functions(root: Node, reader: ObjectiveReader) -> list[Objective]:
    if not (nodes := root["f"].each()):
        raise root["f"].error("this list is empty; write an [[f]] table for each function")
    if len(nodes) > 1 and "g" in root:
        raise InputError("several [[f]] state a max-min problem, which cannot have a [g]")
    functions = [reader.build(node) for node in nodes]
    for node, f in zip(nodes[1:], functions[1:], strict=True):
        with node.blamed():
            aligned(f, functions[0], f"f[1] and {node.key}")
    return functions


def _cover(node: Node, reader: ObjectiveReader, f: Objective) -> Objective:
    g = reader.build(node)
    with node.blamed():
        aligned(g, f, "f and g")
    return g


def _side_constraints(root: Node, sources: Sources, f: Objective) -> dict[str, Any]:
    def items(node: Node) -> tuple[Hashable, ...]:
        with node.blamed():
            labels = sources.labels(node, f.items)
            labels_of(f).locate(labels, "it")
        return tuple(labels)

    def budget(node: Node) -> Budget:
        node.allow(["costs", "limit"])
        with node["costs"].blamed():
            costs = vector_for(sources.vector(node["costs"], f.items), f.items, "costs", "item")
        return Budget(dict(zip(f.items, costs.tolist(), strict=True)), node["limit"].value)

    def quota(node: Node) -> Quota:
        node.allow(["labels", "at_least", "at_most"])
        return Quota(**node.value | {"labels": items(node["labels"])})

    constraints = []
    for key, build in {"budget": budget, "quota": quota}.items():
        for node in root.read(key, Node.each) or ():
            with node.blamed():
                constraints.append(build(node))
    ends = {key: root.read(key, items) or () for key in ("include", "exclude")}
    return ends | {"constraints": tuple(constraints), "start": root.read("start", items)}
