"""Site selection in your own Pyomo model: revenue less fixed costs, with a logical condition."""

import numpy as np
import pyomo.environ as pyo

import smsc_mip as sm

SITES = list("ABCDEFGHIJ")
rng = np.random.default_rng(3)
distance = np.linalg.norm(rng.random((40, 1, 2)) - rng.random((len(SITES), 2)), axis=2)
revenue = sm.FacilityLocation(10 * np.exp(-3 * distance), items=SITES)
reach = sm.Coverage(distance < 0.3, items=SITES)
fixed_cost = dict(zip(SITES, rng.integers(10, 30, len(SITES)).tolist(), strict=True))

model = pyo.ConcreteModel()
model.open = pyo.Var(SITES, domain=pyo.Binary)
earned = sm.embed(model, revenue, model.open)
reached = sm.embed(model, reach, model.open)
spent = sum(fixed_cost[site] * model.open[site] for site in SITES)
model.profit = pyo.Objective(expr=earned - spent, sense=pyo.maximize)
model.service = pyo.Constraint(expr=reached >= 34)
model.supply = pyo.Constraint(expr=model.open["A"] <= model.open["B"] + model.open["C"])

if __name__ == "__main__":
    result = sm.solve_embedded(model)
    print(f"{result.status}: open {', '.join(result.selected[0])}")
    print(f"profit {result.objective:.2f}, bound {result.bound:.2f}, {reached.value:g} reached")
