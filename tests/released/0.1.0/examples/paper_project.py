"""The paper's six-task project: 9 points with tasks side by side, and the paper's 19 when they run one at a time."""

from movcsp.dsl import Project

project = Project("Π", time_unit="days")
a = project.task("A", options=[(5, 100), (3, 250), (1, 500)])
b = project.task("B", after=[a], options=[(5, 100), (4, 300), (2, 900)])
c = project.task("C", after=[a], options=[(5, 100), (3, 350), (2, 600)])
d = project.task("D", after=[a], options=[(10, 200), (8, 500), (7, 800)])
e = project.task("E", after=[b, c], options=[(5, 100), (3, 300), (1, 600)])
project.task("F", after=[d, e], options=[(5, 100), (4, 580), (2, 2500)])

front = project.solve()
print(front)

fastest = front[0]
print(f"\nThe fastest plan takes {fastest[project.makespan]} days:")
for item in fastest.schedule:
    spare = "critical" if item.critical else f"slack {item.slack}"
    print(f"  {item.task}: option {item.option}, day {item.start} to {item.finish}, {spare}")

project.sequential = True
one_at_a_time = project.solve()
print(f"\nOne task at a time: {one_at_a_time.summary()}")
