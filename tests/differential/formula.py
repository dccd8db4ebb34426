"""A model as Python text, and its front by running that text on Fractions. Nothing here imports movcsp."""

import ast
import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache


def _lookup(table, index):
    return table[int(index)]


_ON_FRACTIONS = {"Fraction": Fraction, "prod": math.prod, "lookup": _lookup, "maximum": max, "minimum": min}


@lru_cache(maxsize=256)
def on_fractions(text):
    """An expression as a function of a dict of values. Each number in it is the Fraction that its digits spell."""
    names = dict(_ON_FRACTIONS)

    class ExactNumbers(ast.NodeTransformer):
        def visit_Constant(self, node):
            names[name := f"number{len(names)}"] = Fraction(text[node.col_offset : node.end_col_offset])
            return ast.copy_location(ast.Name(name, ast.Load()), node)

    code = compile(ExactNumbers().visit(ast.parse(text, mode="eval")), "<formula>", "eval")
    return lambda values: eval(code, names, values)


@dataclass
class Formula:
    domains: dict = field(default_factory=dict)  # by variable: a range, or a list of whole numbers
    requirements: list = field(default_factory=list)
    objectives: list = field(default_factory=list)  # ("minimize" or "maximize", text)

    def script(self):
        """The program that states this as `model`."""
        return "\n".join(
            [
                "from fractions import Fraction",
                "from math import prod",
                "from movcsp.dsl import Model, lookup, maximum, minimum",
                "model = Model()",
                *(f"{name} = model.var('{name}', {domain})" for name, domain in self.domains.items()),
                *(f"model.require({text})" for text in self.requirements),
                *(f"model.{sense}('goal{n}', {text})" for n, (sense, text) in enumerate(self.objectives)),
            ]
        )

    def feasible(self):
        """Every assignment that meets the requirements, each of which is tried as soon as its variables have values."""
        assignments, unassigned = [{}], set(self.domains)
        waiting = {text: set(compile(text, "<formula>", "eval").co_names) for text in self.requirements}
        for name, domain in self.domains.items():
            unassigned.remove(name)
            values = list(map(Fraction, domain))
            assignments = [{**assignment, name: value} for assignment in assignments for value in values]
            for text in [text for text, names in waiting.items() if not names & unassigned]:
                del waiting[text]
                assignments = list(filter(on_fractions(text), assignments))
        return assignments

    def efficient_solutions(self):
        """The set of (objective values, variables' values) that no feasible assignment dominates."""
        goals = [on_fractions(text) for _, text in self.objectives]
        solutions = {(tuple(goal(each) for goal in goals), tuple(each.values())) for each in self.feasible()}
        costs = {values: self._as_costs(values) for values, _ in solutions}
        front = {}
        for values, cost in sorted(costs.items(), key=lambda item: item[1]):  # what dominates a point sorts before it
            if not any(all(a <= b for a, b in zip(kept, cost, strict=True)) for kept in reversed(front.values())):
                front[values] = cost
        return {solution for solution in solutions if solution[0] in front}

    def _as_costs(self, values):
        return [v if sense == "minimize" else -v for v, (sense, _) in zip(values, self.objectives, strict=True)]
