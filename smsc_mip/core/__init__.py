"""What every oracle and method works with: the run, the rules, the sets seen, and the goal."""
