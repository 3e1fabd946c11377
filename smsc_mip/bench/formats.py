"""The file formats of published benchmark sets: how each is known, and the problem it states."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from smsc_mip.files import Problem
from smsc_mip.instances.capture import read_capture
from smsc_mip.instances.covariance import load_covariance
from smsc_mip.instances.edge_list import read_edges
from smsc_mip.instances.lines import numbered_words
from smsc_mip.instances.mclp import load_mclp
from smsc_mip.instances.orlib import load_pmedian
from smsc_mip.instances.set_covering import load_set_covering
from smsc_mip.instances.tsplib import load_tsplib
from smsc_mip.objectives import ConcaveOverModular, Influence


@dataclass(frozen=True)
class Format:
    """`build` takes the file's path, and then the settings that an entry may give.

    `table` is the file beside it with the published values, and `columns` gives that file's names
    for the settings and for "value". `in_costs` says that those values are costs.
    """

    name: str
    build: Callable[..., Problem]
    table: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    in_costs: bool = False


def _pmedian(path: Path) -> Problem:
    f, p = load_pmedian(path)
    return Problem(f=f, k=p)


def _tsplib(path: Path, k: int) -> Problem:
    return Problem(f=load_tsplib(path), k=k)


def _covering(path: Path, radius: float, k: int) -> Problem:
    return Problem(f=load_mclp(path, radius), k=k)


def _capture(path: Path, beta: float, alpha: float, k: int) -> Problem:
    loads, demands = read_capture(path, beta, alpha)
    return Problem(f=ConcaveOverModular(loads, "share", demands), k=k)


def _covariance(path: Path, k: int) -> Problem:
    return Problem(f=load_covariance(path)[0], k=k)


def _set_covering(path: Path) -> Problem:
    f, costs = load_set_covering(path)
    return Problem(f=f, share=1.0, costs=dict(zip(f.items, costs.tolist(), strict=True)))


def _graph(
    path: Path, k: int, seed: int, probability: float = 0.05, samples: int = 100, directed: int = 1
) -> Problem:
    edges = read_edges(path)
    f = Influence(edges, probability, samples=samples, seed=seed, directed=bool(directed))
    return Problem(f=f, k=k)


PMEDIAN = Format("OR-Library p-median file", _pmedian, "pmedopt.txt", in_costs=True)
TSPLIB = Format("TSPLIB file", _tsplib, "optima.csv", {"k": "p"}, in_costs=True)
COVERING = Format(
    "maximal covering file",
    _covering,
    "best_known.csv",
    {"radius": "radius_m", "k": "p", "value": "best_known"},
)
CAPTURE = Format("maximum capture file", _capture, "optima.csv")
COVARIANCE = Format("covariance matrix", _covariance, "best_known.csv", {"value": "logdet"})
SET_COVERING = Format("set covering file", _set_covering, "optima.csv", in_costs=True)
GRAPH = Format("edge list", _graph)

#: The files that hold published values, which a wildcard may match along with the instances.
TABLES = ("pmedopt.txt", "optima.csv", "best_known.csv")


def format_of(path: Path) -> Format:
    """Told from the file's name and lines. What looks like nothing else is a p-median file."""
    if path.suffix.lower() == ".csv":
        return COVARIANCE
    lines = [words for _, words in numbered_words(path) if not words[0].startswith("#")]
    titles = {words[0].rstrip(":") for words in lines}
    if "NODE_COORD_SECTION" in titles or path.suffix.lower() == ".tsp":
        return COVERING if "DEMAND_SECTION" in titles and "CAPACITY" not in titles else TSPLIB
    match [len(words) for words in lines[:2]]:
        case [2, _]:
            return GRAPH if all(len(words) == 2 for words in lines[:20]) else SET_COVERING
        case [3, width] if width > 3 and lines[0][0] == str(width):
            return CAPTURE
    return PMEDIAN
