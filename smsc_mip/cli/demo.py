"""smsc demo"""

import pandas as pd

from smsc_mip.cli import options
from smsc_mip.cli.display import exit_if_interrupted, say, show_frame, show_json
from smsc_mip.instances.teaching import town
from smsc_mip.results.comparison import Answer
from smsc_mip.results.printing import readable
from smsc_mip.tools.compare import compare

NAMES = {
    "Greedy(f)": "Greedy(f)",
    "Greedy(g)": "Greedy(g)",
    "Approx(0.99)": "bisection",
    "Exact": "direct",
}
STORY = """\
A generated problem (seeded, not real data): open {k} clinics among {n} sites.
Serve the most residents, f, while the elderly served, g, stay at or above
β = {beta:.0%} of the most that any {k} sites could serve.
"""
MORAL = """
The constraint is g ≥ {needed:g}. Greedy(f) ignores it, and Greedy(g) ignores f.
The paper's bisection, at ε = 0.01, is sure of {promise:.0%} of both the best f and
the g required, so it may fall just short. The direct method always meets the
constraint, and here proves that no set that does has f above {best:g}."""


def demo(as_json: options.Json = False) -> None:
    """Solve a small generated problem in four ways."""
    problem = town()
    # HiGHS starts at once, where the tree search would first have to be compiled.
    comparison = compare(problem.f, problem.g, problem.k, problem.beta, "highs", methods=NAMES)
    exit_if_interrupted(comparison.status)
    if as_json:
        show_json(comparison.to_dict())
        return
    say(readable(STORY).format(k=problem.k, n=len(problem.f.items), beta=problem.beta))
    show_frame(pd.DataFrame(map(_row, comparison)))
    needed = (comparison.beta or 0) * (comparison.cover_optimum or 0)
    promise = comparison["Approx(0.99)"].f_guarantee
    say(readable(MORAL).format(needed=needed, promise=promise, best=comparison["Exact"].value))


def _row(answer: Answer) -> dict[str, object]:
    shortfall = 1 - (answer.g_ratio or 0)
    return {
        "method": NAMES[answer.method],
        "f": answer.value,
        "g": answer.cover_value,
        "constraint": "met" if answer.cover_met else f"{shortfall:.1%} short",
        "sites": " ".join(sorted(map(str, answer.selected))),
    }
