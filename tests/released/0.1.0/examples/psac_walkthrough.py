"""The P-SAC operations, step by step, on two variables with two objectives."""

from movcsp import NetworkBuilder
from movcsp.psac import Workbench

builder = NetworkBuilder(["time", "cost"], top=(9, 900))
builder.variable("x", {"a": (1, 100), "b": (3, 200)})
builder.variable("y", {"a": (0, 200), "b": (2, 0)})
builder.table("x", "y", {("a", "a"): (2, 100), ("a", "b"): (1, 200), ("b", "b"): (0, 300)})
network = builder.build()

bench = Workbench(network)
print(f"The network as it was given:\n{bench}\n")

# No step changes what a complete assignment costs. Together they gather cost in Φ∅, a bound on them all.
moved = bench.project("x", "a", "y")
print(f"P-Project moves {moved}, the least that x=a pays with any y, to Φx(a):\n{bench}\n")

moved = bench.project_unary("x")
print(f"P-ProjectUnary moves {moved}, the least that any x pays, to Φ∅:\n{bench}\n")

for value in ("a", "b"):
    bench.extend("y", value, "x")
print(f"P-Extend moves all of Φy into the table:\n{bench}\n")

for value in ("a", "b"):
    bench.project("x", value, "y")
bench.project_unary("x")
print(f"Projected again, those costs raise Φ∅, as P-DAC* would:\n{bench}\n")

print("The bound of each level, from the network as it was given:")
for level in ("nc", "ac", "dac", "fdac", "eac", "edac"):
    bench = Workbench(network)
    bench.enforce(level)
    print(f"  {level:>4}: {bench.lower_bound}")

bench.enforce("edac", solutions=[(3, 400)])
print(f"\nA solution of cost (3, 400) prunes every value that cannot improve on it:\n{bench}\n")

print(network.solve(consistency="edac"))
