"""What the report says. `page.html` lays it out."""

import math
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

from smsc_mip.arrays import Mask
from smsc_mip.errors import InputError
from smsc_mip.output import StrPath, user_path, write_text
from smsc_mip.plots.map_points import points_of
from smsc_mip.plots.style import require_matplotlib
from smsc_mip.report.tables import Table, Units, client_table, item_table
from smsc_mip.report.text import number, shortened
from smsc_mip.results import CoverResult, Frontier, Status
from smsc_mip.results.base import Selection
from smsc_mip.results.wording import counted, percent
from smsc_mip.tools.explain import Explanation
from smsc_mip.tools.explain.best_of_rows import NOBODY

_NAMED_ITEMS = 12  # in the opening sentence
_MOST_MAPPED_SITES = 5000
_LEAST_KILOMETRES = 2.0  # of the longest distance, for the page to use km rather than metres
_VERDICTS = {
    Status.OPTIMAL: "Proven to be the best",
    Status.WITHIN_GAP: "Proven to be near the best",
    Status.HEURISTIC: "Not proven to be the best",
    Status.TIME_LIMIT: "The best found before time ran out",
    Status.INTERRUPTED: "The best found before the run was stopped",
}
#: The lines of a summary that tell what was proved, with their names on the page.
_LINES = {"cover": "constraint", "next": "to try next", "work": "work done"}


def require_report_name(path: StrPath, argument: str = "save_report") -> None:
    if user_path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{argument} takes a file that ends in .html, not {path}")
    require_matplotlib()


def save_report(
    path: StrPath, plan: Explanation, frontier: Frontier | None, title: str | None
) -> None:
    from jinja2 import Environment, StrictUndefined

    require_report_name(path)
    if frontier is not None and not isinstance(frontier, Frontier):
        raise InputError(f"frontier must be a result of sm.frontier, not {type(frontier).__name__}")
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["number"] = number
    template = environment.from_string((files(__package__) / "page.html").read_text("utf-8"))
    units, chart = _units(plan), _map(plan)
    in_costs = plan.clients is not None and all(term.charged for term in plan._allocations)
    noun = "item" if chart is None else "site"
    page = template.render(
        title=shortened(title or f"A plan with {counted(len(plan.items), noun)}"),
        noun=noun,
        aim=_aim(plan, units),
        answer=_answer(plan),
        proof=_proof(plan),
        tiles=_tiles(plan, units),
        map=chart,
        items=item_table(plan.items, units.size if in_costs else 1.0),
        cost_heading=units.heading,
        in_costs=in_costs,
        clients=_clients(plan, units),
        trade_off=_trade_off(plan, frontier, units),
    )
    write_text(path, page)


def _own_result(plan: Explanation) -> Selection | None:
    """The result, if it is one of the explained objective, to which alone its proof applies."""
    result = plan.result
    values = () if result is None else getattr(result, "values", (result.value,))
    return result if any(math.isclose(value, plan.value) for value in values) else None


def _answer(plan: Explanation) -> dict[str, Any]:
    return {
        "names": list(map(shortened, plan.items.index[:_NAMED_ITEMS])),
        "count": len(plan.items),
        "out_of": len(plan._objective.items),
    }


def _aim(plan: Explanation, units: Units) -> str | None:
    """What the objective measures, where that is one of the usual things."""
    if plan.clients is None or len(plan._allocations) > 1:
        return None
    [term] = plan._allocations
    if term.charged:
        return f"The aim is to keep the clients' total of weight × {units.name} low."
    if term.clients.radius is not None:
        reach = f"{number(term.clients.radius / units.size)} {units.symbol}".strip()
        return f"A client is served if a chosen site lies within {reach}."
    return None


def _proof(plan: Explanation) -> dict[str, Any]:
    if (result := _own_result(plan)) is None:
        reason = "given, not solved for" if plan.result is None else "made for another objective"
        meaning = f"This choice was {reason}, so a better one may exist."
        return {"tone": "open", "verdict": "Nothing is proven", "meaning": meaning, "lines": []}
    skipped = ("warning", "selected")
    lines = [
        (_LINES.get(name, name), text) for name, text in result._lines() if name not in skipped
    ]
    if warnings := result._warnings():
        meaning = " ".join(map(_sentence, warnings))
        return {"tone": "missed", "verdict": "Falls short", "meaning": meaning, "lines": lines}
    meaning = dict(lines).get("bound") or result._meaning().removeprefix("it is proven that ")
    return {
        "tone": "proven" if result.status is Status.OPTIMAL else "open",
        "verdict": _VERDICTS[result.status],
        "meaning": _sentence(meaning),
        "lines": lines,
    }


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def _served(plan: Explanation) -> Mask:
    return np.concatenate([term.places != NOBODY for term in plan._allocations])


def _units(plan: Explanation) -> Units:
    """Costs are called distances where they were measured between points or held to a radius."""
    sources = [term.clients for term in plan._allocations if term.costs is not None]
    if not sources or any(own.places is None and own.distances is None for own in sources):
        return Units()
    lengths = {own.places and own.places.metric == "haversine" for own in sources}
    if lengths != {True} or plan._rows is None:
        return Units("distance")
    far = plan._rows["cost"].max() >= 1000 * _LEAST_KILOMETRES
    return Units("distance", "km", 1000.0) if far else Units("distance", "m")


def _tiles(plan: Explanation, units: Units) -> list[tuple[str, str]]:
    """The main figures, each with its caption."""
    if (clients := plan.clients) is None or len(plan._allocations) > 1:
        return [(number(plan.value), "value")]
    served, weights = _served(plan), clients["weight"].to_numpy()
    left_out = int((~served).sum())
    tiles = [
        (
            percent(plan.served_share or 0.0),
            f"of the weight is served: {number(weights[served].sum())} of {number(weights.sum())}",
        ),
        (
            f"{left_out:,}",
            f"of {counted(len(clients), 'client')} {'is' if left_out == 1 else 'are'} left out",
        ),
    ]
    if "cost" not in clients:
        return [(number(plan.value), "value"), *tiles]
    if weights[served].sum() > 0:
        costs = clients["cost"].to_numpy()[served]
        mean, whom = np.average(costs, weights=weights[served]), " of those served" * bool(left_out)
        tiles.append((units.text(mean), f"mean {units.name}{whom}, by weight"))
        tiles.append((units.text(costs.max()), f"greatest {units.name}{whom}"))
    return tiles


def _map(plan: Explanation) -> dict[str, Any] | None:
    from smsc_mip.report.figures import map_picture

    if (points := points_of(plan._allocations, plan.items.index.tolist())) is None:
        return None
    if len(points.chosen) > _MOST_MAPPED_SITES:
        return {"picture": None, "notes": [f"{len(points.chosen):,} sites are too many to draw."]}
    sample, notes = points.thinned(), []
    if len(sample.clients) < len(points.clients):
        notes.append(
            f"The map is thinned to a random sample of {len(sample.clients):,} of the "
            f"{len(points.clients):,} clients, which favours the heavier and those left out."
        )
    if len(sample.candidates) < len(points.candidates):
        notes.append(
            f"The sites that were not chosen are thinned to {len(sample.candidates):,} of "
            f"{len(points.candidates):,}."
        )
    return {"picture": map_picture(sample), "notes": notes}


def _clients(plan: Explanation, units: Units) -> dict[str, Any] | None:
    if (rows := plan._rows) is None:
        return None
    served = _served(plan)
    charged = any(term.charged for term in plan._allocations)
    return {
        "served": client_table(rows, served, units, served=True),
        "left_out": client_table(rows, ~served, units, served=False),
        "left_out_cost": "cost" in rows and (units.name, charged),
        "partial": plan.clients is None,
        "terms": len(plan._allocations),
    }


def _trade_off(plan: Explanation, frontier: Frontier | None, units: Units) -> dict[str, Any] | None:
    from smsc_mip.report.figures import best_g, trade_off_picture

    result = _own_result(plan)
    result = result if isinstance(result, CoverResult) else None
    if result is None and frontier is None:
        return None
    covers = result._covers() if result else []
    section: dict[str, Any] = {
        "covers": [cover.verdict(result.cover_met if result else None) for cover in covers],
        "picture": None,
    }
    if frontier is None:
        return section | {"note": None}
    if not (plans := [*frontier, *frontier.unproven]):
        return section | {"note": "No other plans were found to compare it with."}
    name, size = None if plans[0].cost is None else "total cost", 1.0
    if (
        name
        and units.name == "distance"
        and plan.clients is not None
        and plan.clients["weight"].any()
    ):
        name, size = f"mean {units.heading}", units.size * float(plan.clients["weight"].sum())
    table = pd.DataFrame(
        {
            "share of the best g (%)": [
                100 * np.divide(p.cover_value, best_g(frontier)) for p in plans
            ],
            "g": [point.cover_value for point in plans],
            name or "f": [p.value if p.cost is None else p.cost / size for p in plans],
            "items": [", ".join(map(str, point.selected)) for point in plans],
        }
    )
    return section | {
        "picture": trade_off_picture(frontier, result if len(covers) == 1 else None, name, size),
        "table": Table.of(table),
        "note": _frontier_note(frontier),
    }


def _frontier_note(frontier: Frontier) -> str:
    proven = all(point.status is Status.OPTIMAL for point in [*frontier, *frontier.unproven])
    note = "Each dot is the best plan " + "found " * (not proven) + "that reaches its share of g."
    if frontier.partial:
        return f"{note} The search was cut short, so some are missing."
    return note + " Only some shares were tried, so there may be more in between." * (
        frontier.betas is not None
    )
