"""Settings under which the location search alone works on a small problem."""

import math

from smsc_mip.oracles.location.parameters import Parameters


def location_only(rng, steps=(4, 20, 100)):
    """Few steps make for deep trees, and without annealing the tree itself must find the set."""
    steps = int(rng.choice(steps))
    parameters = Parameters(
        many_entries=math.inf,
        many_places=math.inf,
        head_start=-1,
        least_odds=math.inf,
        most_odds=math.inf,
        rank=int(rng.integers(1, 4)),
        widenings=int(rng.integers(3)),
        root_steps=steps,
        node_steps=steps,
        node_step=0.1,
        trials=int(rng.integers(1, 3)),
        moves=2,
        most_enumerated=float(rng.choice([0, 300, 1e7])),
        short_row=100,
        node_memory=float(rng.choice([0, 1e3, 1e8])),
    )
    patches = {"smsc_mip.oracles.location.parameters.PARAMETERS": parameters}
    if rng.random() < 0.7:
        patches["smsc_mip.oracles.location.worker.Worker.anneal"] = lambda *_: iter([1.0])
    return patches
