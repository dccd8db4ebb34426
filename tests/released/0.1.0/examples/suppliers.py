"""Choose a supplier for each part under a budget: high quality, a short wait, and few contracts."""

import pandas as pd

from movcsp.dsl import Model, any_of, lookup, maximum

BUDGET = 1_150

offers = pd.DataFrame(
    [
        ("frame", "Alder", 420.00, 7, 12),
        ("frame", "Birch", 505.50, 9, 20),
        ("frame", "Cedar", 380.00, 5, 6),
        ("motor", "Alder", 310.00, 6, 15),
        ("motor", "Birch", 365.00, 9, 9),
        ("battery", "Birch", 290.00, 8, 25),
        ("battery", "Cedar", 240.25, 6, 8),
        ("battery", "Alder", 265.00, 7, 14),
        ("display", "Alder", 75.00, 8, 10),
        ("display", "Cedar", 49.90, 5, 4),
    ],
    columns=["part", "supplier", "price", "quality", "days"],
).set_index(["part", "supplier"])

model = Model("suppliers")
source = {part: model.var(part, offers.loc[part].index) for part in offers.index.unique("part")}


def chosen(column):
    """For each part, what the chosen offer has in this column."""
    return [lookup(offers[column], part, supplier) for part, supplier in source.items()]


def is_used(name):
    return any_of(supplier == name for supplier in source.values() if name in supplier.values)


spent = sum(chosen("price"))
model.require(spent <= BUDGET)
model.prefer(source["motor"] == source["battery"], penalty={"quality": 1})  # they work best from one maker

model.maximize("quality", sum(chosen("quality")))
model.minimize("wait", maximum(chosen("days")))
model.minimize("contracts", sum(is_used(name) for name in offers.index.unique("supplier")))

front = model.solve()
table = front.to_dataframe().drop(columns="proven")
table["spent"] = [float(point[spent]) for point in front]
print(table.to_string(index=False))
