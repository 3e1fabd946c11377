"""The long differential run: python -m tests.differential [--count N] [--first SEED]."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from tests.differential.trial import METHODS, ORACLES, QUESTIONS, failure_of

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--oracle", choices=ORACLES)
    parser.add_argument("--method", choices=[*METHODS, *QUESTIONS])
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    seeds, failures = range(args.first, args.first + args.count), 0
    with ProcessPoolExecutor(args.jobs, get_context("spawn")) as pool:
        one = partial(failure_of, oracle=args.oracle, method=args.method)
        for failure in pool.map(one, seeds, chunksize=10):
            if failure:
                failures += 1
                print(failure, flush=True)
    print(f"{failures} failures in {len(seeds):,} instances")
    sys.exit(failures > 0)
