"""Lagrangian branch-and-bound for large location and covering problems."""
