"""Objectives from a problem file: `type` names a constructor, and other keys are its arguments."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from inspect import Parameter, isabstract, signature
from itertools import chain
from operator import add
from typing import Any

import pandas as pd

from smsc_mip import objectives as catalogue
from smsc_mip.arguments import number, some
from smsc_mip.errors import InputError, unknown_name
from smsc_mip.files.code import load_function
from smsc_mip.files.node import Node
from smsc_mip.files.sources import Sources, is_file, matched
from smsc_mip.files.text import tidy
from smsc_mip.limits import MAX_NESTING
from smsc_mip.objectives.base import Objective, require_objective


def _constructors() -> Iterator[tuple[str, Callable[..., Objective]]]:
    """Each public objective under its name in snake case, and its own `from_…` constructors."""
    for name in catalogue.__all__:
        kind = getattr(catalogue, name)
        if isinstance(kind, type) and issubclass(kind, Objective) and not isabstract(kind):
            snake = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", name).lower()
            yield snake, kind
            for method in vars(kind):
                if method.startswith("from_"):
                    yield f"{snake}.{method}", getattr(kind, method)


CONSTRUCTORS = dict(_constructors())
_COMMON = ("type", "concave", "capped", "times")
_COLUMN_KEYS = ("weights", "unserved", "cap")
_PER_ROW = (*_COLUMN_KEYS, "classes")


class ObjectiveReader:
    """Builds a file's objectives in turn. The first one's items are the problem's."""

    def __init__(self, sources: Sources, allow_code: bool) -> None:
        self.sources, self.allow_code = sources, allow_code
        self.items: tuple[Hashable, ...] = ()

    def build(self, node: Node, depth: int = 0) -> Objective:
        with node.blamed():
            kind = node["type"].keyword()
            if kind == "sum":
                objective = self._curved(node, self._sum(node, depth))
            elif kind == "python":
                objective = self._from_factory(node)
            elif kind in CONSTRUCTORS:
                objective = self._construct(node, kind)
                if "concave" not in signature(CONSTRUCTORS[kind]).parameters:
                    objective = self._curved(node, objective)
            else:
                raise unknown_name("type", kind, [*CONSTRUCTORS, "python", "sum"])
            if "capped" in node:
                objective = objective.capped(number(node.value["capped"], "capped"))
            if "times" in node:
                objective = number(node.value["times"], "times") * objective
        self.items = self.items or objective.items
        return objective

    def _sum(self, node: Node, depth: int) -> Objective:
        node.allow([*_COMMON, "terms", "constant"])
        if depth >= MAX_NESTING:
            raise InputError(f"objectives may be nested at most {MAX_NESTING} deep")
        terms = [self.build(term, depth + 1) for term in node["terms"].each()]
        if not terms:
            raise InputError("a sum needs at least one term")
        total: Objective = reduce(add, terms)
        constant = number(node.value.get("constant", 0), "constant")
        return total + constant if constant else total

    def _from_factory(self, node: Node) -> Objective:
        factory = self._function(node["factory"])
        parameters = signature(factory).parameters
        given = {key: node.value[key] for key in node.value if key not in (*_COMMON, "factory")}
        takes_all = any(p.kind is Parameter.VAR_KEYWORD for p in parameters.values())
        if "concave" in node and ("concave" in parameters or takes_all):
            given["concave"] = node.value["concave"]
        if self.items and "items" in parameters:
            given.setdefault("items", self.items)
        try:
            signature(factory).bind(**given)
        except TypeError as error:
            raise InputError(f"the keys do not fit the factory: {error}") from error
        objective = require_objective(factory(**given), "what the factory returns")
        return objective if "concave" in given else self._curved(node, objective)

    def _curved(self, section: Node, objective: Objective) -> Objective:
        if "concave" not in section:
            return objective
        with section["concave"].blamed():
            return objective.concave(self._curve(section["concave"]))

    def _curve(self, node: Node) -> str | Callable[..., Any]:
        """A curve's name, or the user's own function."""
        return self._function(node) if re.search(r":|\.py$", node.of(str)) else node.keyword()

    def _function(self, node: Node) -> Callable[..., Any]:
        with node.blamed():
            if not self.allow_code:
                raise InputError(
                    f"this would run {node.value!r}; if you trust it, pass --allow-code"
                )
            return load_function(node.of(str), self.sources.folder)

    def _construct(self, node: Node, kind: str) -> Objective:
        parameters = signature(CONSTRUCTORS[kind]).parameters
        _check_keys(node, kind, parameters)
        items = node.read("items", lambda given: self.sources.labels(given, self.items))
        main, *rest = (name for name in parameters if name != "items")
        columns = self._own_columns(node, main, rest)
        with node[main].blamed():
            data = self._data(node, kind, main, items or self.items, sorted({*columns.values()}))
        arguments: dict[str, Any] = dict(columns)
        if columns and main != "table":  # a long table's constructor takes the columns' names
            arguments = {name: data[column].to_numpy() for name, column in columns.items()}
            data = data.drop(columns=[*columns.values()])
        arguments[main] = data
        for name in (name for name in rest if name not in columns):
            if name in node or parameters[name].default is Parameter.empty:
                with node[name].blamed():
                    arguments[name] = self._argument(node, parameters[name], data)

        if main == "points" and "metric" not in node and (metric := self._stated_metric(node)):
            arguments["metric"] = metric

        # Data that names only some of the items is completed from those of f.
        partial = main in ("target", "fn", "table", "edges") or (
            isinstance(data, dict) and main != "weights"
        )
        if items is not None and not partial:
            _require_no_renaming(node[main], data, items)
        if items is not None or (partial and self.items and "items" in parameters):
            arguments["items"] = self.items if items is None else items
        elif main in ("target", "fn"):
            raise InputError("the key 'items' is missing, and no earlier objective supplies them")
        objective = CONSTRUCTORS[kind](**arguments)
        if main != "fn" and (labels := matched(objective.items, self.items)) != [*objective.items]:
            Objective.__init__(objective, labels)  # numbered columns, which f knows as text
        return objective

    def _own_columns(self, section: Node, main: str, keys: list[str]) -> dict[str, str]:
        """The keys, such as weights, that name a column of the constructor's own table."""
        columns = {}
        for key in (key for key in keys if key in _COLUMN_KEYS and key in section):
            with section[key].blamed():
                if column := self.sources.column_name(section[key], section[main], main):
                    columns[key] = column
        return columns

    def _points(self, section: Node, key: str, extra: Sequence[str] = ()) -> Any:
        given = section.value
        return self.sources.points(
            section[key],
            extra,
            spherical=given.get("metric") == "haversine",
            in_metres=isinstance(given.get("radius"), str),
        )

    def _stated_metric(self, section: Node) -> str | None:
        """The metric that the files of points state for themselves, if they do."""
        stated = {section.read(key, self.sources.metric) for key in ("points", "candidates")}
        if len(stated := stated - {None}) > 1:
            raise InputError(
                f"its files state the metrics {some(sorted(map(str, stated)))}; set metric"
            )
        return next(iter(stated), None)

    def _data(
        self, section: Node, kind: str, name: str, items: Iterable[Hashable], extra: list[str]
    ) -> Any:
        """A constructor's first argument, with the `extra` columns that other keys name."""
        node, sources, given = section[name], self.sources, section.value
        items = tuple(items)
        match name:
            case "fn":
                return self._function(node)
            case "target":
                return sources.labels(node, items)
            case "weights" | "prior":
                return sources.vector(node, ())
            case "points":
                return self._points(section, name, extra)
            case "edges":
                return _with_items(sources.edges(node), ["source", "target"], items)
            case "table":
                names = [section.read(n, _text) or n for n in ("client", "item", "value")]
                if len(set(names)) < 3:
                    raise InputError("client, item and value must name three different columns")
                optional = kind == "coverage.from_table" and "value" not in section
                costs = given.get("costs") is True
                table = sources.pairs(node, names, extra, optional=optional, costs=costs)
                return _with_items(table, names[1:2], items)
            case "incidence" if isinstance(node.value, dict) and not is_file(node):
                covers = (sources.labels(node[item]) for item in node.value)
                return dict(zip(matched(node.value, items), covers, strict=True))
        categories = name == "samples" and "bin_width" not in section
        return sources.matrix(node, extra, costs=name == "cost", categories=categories)

    def _argument(self, section: Node, parameter: Parameter, data: Any) -> Any:
        node, name = section[parameter.name], parameter.name
        if name in _PER_ROW:
            rows = _row_labels(data, long="table" in section)
            return self.sources.vector(node, rows, text=name == "classes")
        if name == "concave":
            return self._curve(node)
        if name == "candidates":
            return self._points(section, name)
        if name == "likelihoods":
            return {tidy(item): self._by_class(node[item], data) for item in node.of(dict)}
        if isinstance(parameter.default, bool | str):
            return node.of(type(parameter.default))
        return node.value  # a number, which the constructor checks

    def _by_class(self, node: Node, prior: Any) -> Any:
        """One item's likelihoods, with the classes in the prior's order if both name them."""
        with node.blamed():
            table = self.sources.matrix(node)
            if not isinstance(table, pd.DataFrame):
                return table
            table = table if is_file(node) else table.T
            if not isinstance(prior, dict):
                return table
            if sorted(table.index) != sorted(prior):
                raise InputError(f"its classes are {some(table.index)}, not {some(prior)}")
            return table.loc[list(prior)]


def _text(node: Node) -> str:
    return node.of(str)


def _with_items(table: pd.DataFrame, columns: list[str], items: Iterable[Hashable]) -> pd.DataFrame:
    for column in columns:
        table[column] = pd.Series(matched(table[column], items), dtype=object)
    return table


def _require_no_renaming(node: Node, data: Any, items: list[Hashable]) -> None:
    """`items` names columns by position, which would silently scramble a table's own header."""
    headed = not isinstance(node.value, dict) or node.value.get("header") is not False
    if headed and isinstance(data, pd.DataFrame) and matched(data.columns, items) != items:
        raise node.error(
            f"it names its own items, {some(data.columns)}, and the key items would rename them; "
            "remove that key. To read only some columns, use { file = ..., columns = [...] }"
        )


def _check_keys(node: Node, kind: str, parameters: Mapping[str, Parameter]) -> None:
    for other, constructor in CONSTRUCTORS.items():
        main = next(iter(signature(constructor).parameters))
        if other.startswith(f"{kind}.") and main in node:
            raise InputError(f'the key {main!r} goes with type = "{other}"')
    node.allow([*_COMMON, *parameters])


def _row_labels(data: Any, long: bool) -> Iterable[Hashable]:
    if isinstance(data, dict):
        return chain.from_iterable(data.values())
    if isinstance(data, pd.DataFrame):
        return data.iloc[:, 0] if long else data.index
    return range(data.shape[0])
