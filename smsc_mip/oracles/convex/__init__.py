"""Branch-and-bound on a convex relaxation, for problems that hold a log-determinant."""
