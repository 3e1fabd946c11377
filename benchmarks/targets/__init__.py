"""One measurement for each speed target: `python -m benchmarks.targets NAME... --data DIR`."""
