"""Run the named measurements, or all, and print their tables as Markdown."""

import argparse
import logging
import os
import sys
from pathlib import Path

import numpy as np

import smsc_mip as sm
from benchmarks.baselines import assignment_mip
from benchmarks.targets.anytime import anytime
from benchmarks.targets.auto import auto
from benchmarks.targets.capture import capture
from benchmarks.targets.cities import boroughs, tsplib, tsplib_large
from benchmarks.targets.city_cover import city_cover
from benchmarks.targets.compositions import compositions, curves
from benchmarks.targets.covering import manhattan
from benchmarks.targets.discs import discs
from benchmarks.targets.explain import explain
from benchmarks.targets.greedy import greedy
from benchmarks.targets.growth import growth
from benchmarks.targets.influence import influence
from benchmarks.targets.log_det import log_det
from benchmarks.targets.measure import WrongAnswerError, logger
from benchmarks.targets.modelling import export, plain_loop
from benchmarks.targets.movies import cuts, frontier, movies
from benchmarks.targets.pmedian import pmed, pmed_baseline
from benchmarks.targets.questions import alternatives, by_k, max_min, set_covering
from benchmarks.targets.reading import reading
from benchmarks.targets.sensors import sensors
from benchmarks.targets.threads import threads
from benchmarks.targets.uniform import uniform
from smsc_mip.bench.machine import describe_machine
from smsc_mip.bench.warm_up import warm_up
from smsc_mip.errors import unknown_name

_ALL = (
    movies, frontier, cuts, pmed, pmed_baseline, manhattan, sensors, uniform,
    compositions, curves, capture, auto, greedy, growth,
    reading, log_det, threads,
    set_covering, max_min, by_k, alternatives, anytime,
    tsplib, tsplib_large, boroughs, city_cover, discs, influence, explain,
    plain_loop, export,
)  # fmt: skip
_WITHOUT_DATA = (explain, discs, threads, curves, uniform, greedy, growth, reading, anytime)
TARGETS = {target.__name__.replace("_", "-"): target for target in _ALL}


def main() -> int:
    arguments = _arguments()
    logger.addHandler(logging.StreamHandler())  # each row as it is measured, on standard error
    logger.setLevel(logging.INFO)
    print("{cpu}, {cores} cores, {ram_gb} GB; {system}; {versions}".format(**describe_machine()))
    if arguments.quick:
        print("\nA trial: the verdicts hold for the cases shown, not for the targets.")
    warm_up("auto")
    assignment_mip(np.eye(3), 1)
    failed = False
    for name in arguments.names:
        print(f"\n### {name}: {TARGETS[name].__doc__}\n", flush=True)
        try:
            print(TARGETS[name](arguments.data, arguments.quick).markdown(), flush=True)
        except (WrongAnswerError, sm.SmscError, OSError, ImportError) as error:
            print(f"**Failed**: {type(error).__name__}: {error}", flush=True)
            failed = True
    return int(failed)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.targets", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(TARGETS))
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("SMSC_DATA") or None,
        metavar="DIR",
        help="holds movielens/, orlib-pmed/, mclp/, mesp/ and so on; by default $SMSC_DATA",
    )
    parser.add_argument("--quick", action="store_true", help="a small case of each, as a trial")
    arguments = parser.parse_args()
    arguments.names = arguments.names or list(TARGETS)
    for name in arguments.names:
        if name not in TARGETS:
            parser.error(str(unknown_name("measurement", name, TARGETS)))
        if arguments.data is None and TARGETS[name] not in _WITHOUT_DATA:
            parser.error(f"{name} needs --data")
    return arguments


if __name__ == "__main__":
    sys.exit(main())
