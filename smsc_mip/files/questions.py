"""The keys of a problem file that `min_cover`, `alternatives` and `by_k` read."""

import re
import unicodedata
from collections.abc import Hashable
from typing import Any

from smsc_mip.arguments import whole
from smsc_mip.errors import InputError
from smsc_mip.files.node import Node
from smsc_mip.files.sources import Sources
from smsc_mip.methods.by_k import checked_sizes
from smsc_mip.methods.cover_target import checked_prices, checked_share
from smsc_mip.objectives.base import Objective, labels_of

KEYS = ("share", "target", "costs", "count", "differ", "ks")
_SIZES = re.compile(r"\s*([0-9]{1,12})\s*(?:(?:[-\N{EN DASH}:]|\.\.|to)\s*([0-9]{1,12})\s*)?")


def question_settings(root: Node, sources: Sources, f: Objective) -> dict[str, Any]:
    """Each key's checked value, or None."""

    def costs(node: Node) -> dict[Hashable, float]:
        prices = checked_prices(sources.vector(node, f.items), labels_of(f))
        return dict(zip(f.items, prices.tolist(), strict=True))

    share, target = checked_share(root.value.get("share"), root.value.get("target"))
    return {
        "share": share if "share" in root else None,
        "target": target,
        "costs": root.read("costs", costs),
        "ks": root.read("ks", lambda node: sizes(node.value, len(f.items))),
    } | {key: whole(root.value[key], key, 1) for key in ("count", "differ") if key in root}


def sizes(given: object, n: int) -> tuple[int, ...]:
    """Sizes of sets among n items, from a list or from text such as "1-10, 15"."""
    if not isinstance(given, str):
        return tuple(checked_sizes(given if isinstance(given, list) else [given], n))
    listed: list[int] = []
    for part in unicodedata.normalize("NFKC", given).split(","):
        found = _SIZES.fullmatch(part)
        if not found or (first := int(found[1])) > (last := int(found[2] or found[1])):
            raise InputError(f"ks takes sizes such as 1-10 or 2,4,8, not {given!r:.60}")
        checked_sizes([first, last], n)
        listed += range(first, last + 1)
    return tuple(listed)
