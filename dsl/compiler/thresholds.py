"""The sizes at which the compiler changes from one exact encoding to another. They affect speed, never the front."""

from movcsp.dsl.analysis.domains import combinations_of, scope
from movcsp.dsl.expressions.nodes import Expr
from movcsp.dsl.expressions.tables import Lookup

PAIR_CELLS = 1_000_000  # a larger table of two variables is avoided if there is another way
FEW_TUPLES, MANY_TUPLES = 32, 256  # options of a hidden variable that saves a component
FEW_LIMITS = 8  # past these, components cost more than larger hidden variables
FEW_VALUES = 20_000  # of a hidden number; with more, it is written in digits
FEW_LEVELS = 2_000  # likewise, of a peak
DIGIT_BASE = 64
MAX_PRODUCT_TERMS = 250_000  # of a product that is multiplied out
MAX_CLIQUE = 150  # variables; past that, the pairs of an at-most-one cost more than a component


def is_one_table(expr: Expr) -> bool:
    """Whether the expression has at most two variables, and is best left as one table over them."""
    count = len(expr.leaves)
    return count < 2 or (count == 2 and (type(expr) is Lookup or combinations_of(expr) <= PAIR_CELLS))


def has_few_tuples(expr: Expr, most: int) -> bool:
    """Whether the expression's variables, the largest aside, have at most `most` assignments between them."""
    size = combinations_of(expr)
    return len(expr.leaves) > 1 and size <= min(PAIR_CELLS, most * max(len(x.numbers) for x in scope(expr)))
