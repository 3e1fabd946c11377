"""Objectives from a problem file: `type` names a constructor, and other keys are its arguments."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import reduce
from inspect import Parameter, signature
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

CONSTRUCTORS: dict[str, Callable[..., Objective]] = {
    "concave_over_modular": catalogue.ConcaveOverModular,
    "coverage": catalogue.Coverage,
    "coverage.from_points": catalogue.Coverage.from_points,
    "coverage.from_table": catalogue.Coverage.from_table,
    "entropy": catalogue.Entropy,
    "facility_location": catalogue.FacilityLocation,
    "facility_location.from_costs": catalogue.FacilityLocation.from_costs,
    "facility_location.from_points": catalogue.FacilityLocation.from_points,
    "facility_location.from_table": catalogue.FacilityLocation.from_table,
    "graph_cut": catalogue.GraphCut,
    "influence": catalogue.Influence,
    "information_gain": catalogue.InformationGain,
    "information_gain.from_probabilities": catalogue.InformationGain.from_probabilities,
    "log_determinant": catalogue.LogDeterminant,
    "matching": catalogue.Matching,
    "modular": catalogue.Modular,
    "overlap": catalogue.Overlap,
    "probabilistic_coverage": catalogue.ProbabilisticCoverage,
    "saturated_coverage": catalogue.SaturatedCoverage,
    "set_function": catalogue.SetFunction,
}
_COMMON = ("type", "capped", "times")
_PER_ROW = ("weights", "unserved", "cap", "classes")


class ObjectiveReader:
    """Builds a file's objectives in turn. The first one's items are the problem's."""

    def __init__(self, sources: Sources, allow_code: bool) -> None:
        self.sources, self.allow_code = sources, allow_code
        self.items: tuple[Hashable, ...] = ()

    def build(self, node: Node, depth: int = 0) -> Objective:
        with node.blamed():
            kind = node["type"].keyword()
            if kind == "sum":
                objective = self._sum(node, depth)
            elif kind == "python":
                objective = self._from_factory(node)
            elif kind in CONSTRUCTORS:
                objective = self._construct(node, kind)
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
        given = {
            key: value for key, value in node.value.items() if key not in (*_COMMON, "factory")
        }
        if self.items and "items" in signature(factory).parameters:
            given.setdefault("items", self.items)
        try:
            signature(factory).bind(**given)
        except TypeError as error:
            raise InputError(f"the keys do not fit the factory: {error}") from error
        return require_objective(factory(**given), "what the factory returns")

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
        with node[main].blamed():
            data = self._data(node, kind, main, items or self.items)
        arguments = {main: data}
        for name in rest:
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

    def _stated_metric(self, section: Node) -> str | None:
        """The metric that the files of points state for themselves, if they do."""
        stated = {section.read(key, self.sources.metric) for key in ("points", "candidates")}
        if len(stated := stated - {None}) > 1:
            raise InputError(
                f"its files state the metrics {some(sorted(map(str, stated)))}; set metric"
            )
        return next(iter(stated), None)

    def _data(self, section: Node, kind: str, name: str, items: Iterable[Hashable]) -> Any:
        """A constructor's first argument."""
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
                return sources.points(node, spherical=given.get("metric") == "haversine")
            case "edges":
                return _with_items(sources.edges(node), ["source", "target"], items)
            case "table":
                names = [section.read(n, _text) or n for n in ("client", "item", "value")]
                if len(set(names)) < 3:
                    raise InputError("client, item and value must name three different columns")
                optional = kind == "coverage.from_table" and "value" not in section
                costs = given.get("costs") is True
                table = sources.pairs(node, names, optional=optional, costs=costs)
                return _with_items(table, names[1:2], items)
            case "incidence" if isinstance(node.value, dict) and not is_file(node):
                covers = (sources.labels(node[item]) for item in node.value)
                return dict(zip(matched(node.value, items), covers, strict=True))
        categories = name == "samples" and "bin_width" not in section
        return sources.matrix(node, costs=name == "cost", categories=categories)

    def _argument(self, section: Node, parameter: Parameter, data: Any) -> Any:
        node, name = section[parameter.name], parameter.name
        if name in _PER_ROW:
            rows = _row_labels(data, long="table" in section)
            return self.sources.vector(node, rows, text=name == "classes")
        if name == "candidates":
            return self.sources.points(node, spherical=section.value.get("metric") == "haversine")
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
