"""The MIP oracle: constraint generation on the problem's Pyomo model."""
