"""Give each of five jobs its own machine, for a low cost and an early end, and check the front with CP-SAT."""

import numpy as np

from movcsp.adapters import compare
from movcsp.dsl import Model, all_different, lookup, maximum

# A row for each job, and a column for each machine.
cost = np.array([[9, 2, 7, 8, 4], [6, 4, 3, 7, 9], [5, 8, 1, 8, 6], [7, 6, 9, 4, 3], [3, 9, 5, 6, 8]])
hours = np.array([[2, 9, 4, 3, 6], [4, 7, 8, 3, 2], [6, 3, 9, 2, 5], [3, 5, 2, 7, 8], [8, 2, 6, 4, 3]])
jobs = range(len(cost))

model = Model("assignment")
machine = model.vars("machine", jobs, range(cost.shape[1]))
model.require(all_different(machine))
model.minimize("cost", sum(lookup(cost[job], machine[job]) for job in jobs))
model.minimize("hours", maximum(lookup(hours[job], machine[job]) for job in jobs))

front = model.solve()
for point in front:
    print(f"cost {point.values[0]}, done in {point.values[1]} hours: {point[machine]}")

comparison = compare(model)
print(comparison.summary())
