"""Benchmark suites, the baselines, and the measurements behind docs/benchmarks.md."""
