"""What every oracle and method works with: the run, the problem, a subproblem and its state."""
