"""A plan from a DataFrame, solved again under several scenarios, with the best plan of each in one table."""

import pandas as pd

from movcsp.adapters import read_plan

OVERHEAD_PER_DAY = 450

tasks = pd.DataFrame(
    [
        ("Excavate", "", 6, 4200, 4, 4900),
        ("Foundations", "Excavate", 8, 9000, 5, 10200),
        ("Drains", "Excavate", 7, 3100, 5, 3500),
        ("Frame", "Foundations", 12, 15000, 8, 17400),
        ("Roof", "Frame", 6, 7000, 4, 7700),
        ("Cladding", "Frame", 9, 8200, 6, 9100),
        ("Fit-out", "Roof, Cladding, Drains", 10, 12000, 7, 13800),
    ],
    columns=["Task", "Predecessors", "Normal duration", "Normal cost", "Crash duration", "Crash cost"],
)
project = read_plan(tasks)

# A copy shares the tasks made so far, and takes requirements of its own.
scenarios = {name: project.copy() for name in ("as planned", "steel is late", "one crane", "tight budget", "29 days")}
scenarios["steel is late"].require(project["Frame"].start >= 16)
scenarios["one crane"].no_overlap("Roof", "Cladding")
scenarios["tight budget"].require(project.total("cost") <= 59_500)
scenarios["29 days"].require(project.makespan <= 29, where="the client's letter")

rows = {}
for name, scenario in scenarios.items():
    front = scenario.solve().with_indirect_cost(OVERHEAD_PER_DAY)
    if front.status == "infeasible":
        print(f"{name}: {front.reason}\n")
        continue
    best = front[front.recommended]
    days, cost = best.values
    rows[name] = {"shortest": front[0].values[0], "best days": days, "direct cost": cost, "total": best.total_cost}

summary = pd.DataFrame.from_dict(rows, orient="index")
print(summary)
