"""Load an oracle's libraries and compiled code, so that a timed solve does not pay for them."""

from importlib import import_module

from smsc_mip.instances.generators import random_location
from smsc_mip.methods.api import maximize
from smsc_mip.oracles import MipOracle


def warm_up(oracle: str | MipOracle) -> None:
    """Solve a small problem with the oracle or, for "auto", with each one that it may pick."""
    import_module("scipy.optimize")  # matchings import it on first use
    for engine in ("highs", "search") if oracle == "auto" else (oracle,):
        items, k = (24, 5) if engine == "search" else (8, 2)  # a smaller search is not compiled
        maximize(random_location(30, items), k, oracle=engine)
