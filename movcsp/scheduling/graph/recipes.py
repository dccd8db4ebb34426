"""Recipes trace each option of a merged arc back to the options of the network's variables."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints

# How an arc's options are made: for each ingredient, a variable or another recipe, the option that each one takes.
Recipe = tuple[tuple["int | Recipe | Either", Ints], ...]


class Either(NamedTuple):
    """A recipe for a union of fronts: the options of several recipes in a row, those of recipe i from `firsts[i]`."""

    recipes: tuple[Recipe, ...]
    firsts: Ints


def variable_options(recipe: Recipe, count: int, variables: int) -> Ints:
    """Unfold the recipe of an arc with `count` options into [option of the arc, variable]: what each variable takes.

    A variable that the recipe does not mention takes option 0.
    """
    options = np.zeros((variables, count), dtype=np.int64)
    everyone = np.arange(count)
    waiting = [(recipe, everyone, everyone)]
    while waiting:
        recipe, owners, chosen = waiting.pop()
        for ingredient, picks in recipe:
            if isinstance(ingredient, int):
                options[ingredient][owners] = picks[chosen]
            elif isinstance(ingredient, Either):
                taken = picks[chosen]
                source = ingredient.firsts.searchsorted(taken, "right") - 1
                for index in np.unique(source).tolist():
                    its = source == index
                    waiting.append((ingredient.recipes[index], owners[its], taken[its] - ingredient.firsts[index]))
            else:
                waiting.append((ingredient, owners, picks[chosen]))
    return np.ascontiguousarray(options.T)
