"""Time, cost and CO2 of a footbridge, with a rule between options and a crane that two tasks share."""

from movcsp.dsl import Project


def options(*rows):
    return [{"duration": days, "cost": cost, "CO2": tonnes} for days, cost, tonnes in rows]


project = Project("Footbridge", time_unit="days", currency="EUR")
piles = project.task("piles", options((9, 21_000, 14.5), (6, 26_000, 19.0), (10, 24_000, 9.5)))
north = project.task("north pier", options((7, 12_000, 8.0), (4, 15_500, 11.5)), after=piles)
south = project.task("south pier", options((7, 12_000, 8.0), (4, 15_500, 11.5)), after=piles)
deck = project.task("deck", options((12, 40_000, 31.0), (7, 47_000, 38.5), (9, 52_000, 12.0)))
rails = project.task("rails", options((5, 6_000, 2.5), (3, 7_500, 3.0)))

# The piers cure for two days, and the rails follow the deck as it advances.
project.link(north, deck, lag=2)
project.link(south, deck, lag=2)
project.link(deck, rails, "FF", lag=1)

project.no_overlap(north, south)
project.require((piles.option == 3).implies(deck.option != 1))  # screw piles cannot carry the concrete deck
project.minimize("CO2", project.total("CO2"))

front = project.solve()
print(front)

greenest = front.filter(at_most={"time": 32}).best_by_priority("CO2", "cost")
print(f"\nThe least CO2 within 32 days: {greenest}\n  options: {greenest.assignment}")
print(f"A balanced choice: {front.knee()}")
