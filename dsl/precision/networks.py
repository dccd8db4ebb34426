"""The network of a model, for `Model.compile` and for inspection; a relaxation if the model does not fit."""

import warnings
from dataclasses import replace

from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.calendars.search.solving import root_relaxation
from movcsp.dsl.compiler import compile_statement
from movcsp.dsl.precision.goals import exactly_rewritten, subobjectives_of
from movcsp.dsl.precision.relaxation import Relaxer
from movcsp.dsl.precision.sizes import Sizes
from movcsp.dsl.statement import Statement
from movcsp.network import Network

_ROUNDED = (
    "The model's numbers are too fine for one network, so they were rounded outwards: the network's front is a bound "
    "on the model's. Solve the model itself for the exact front."
)
_ON_ONE_CALENDAR = (
    "A network has one calendar, so each task and lag was given the least time that it can take: the network's front "
    "is a bound on the model's. Solve the model itself for the exact front."
)


def network_of(statement: Statement) -> Network:
    """The model's network, in the user's units. If it cannot be exact it is a relaxation, with a warning."""
    if statement.calendars:
        warnings.warn(_ON_ONE_CALENDAR, stacklevel=3)
        statement = root_relaxation(statement)
    statement, fits = exactly_rewritten(statement)
    if fits:
        return compile_statement(statement)
    relaxer = Relaxer(Sizes(statement.ranges))
    goals = tuple(
        goal if relaxer.sizes.fits(goal.expr) else goal._replace(expr=sign * relaxer.rounded(sign * goal.expr))
        for goal in statement.objectives
        for sign in [polarity_of(goal)]
    )
    warnings.warn(_ROUNDED, stacklevel=3)
    return compile_statement(replace(subobjectives_of(statement, relaxer).relaxed, objectives=goals))


def searched_network(statement: Statement) -> Network:
    """The first network that a solve of the model searches."""
    statement, fits = exactly_rewritten(root_relaxation(statement) if statement.calendars else statement)
    return compile_statement(
        statement if fits else subobjectives_of(statement, Relaxer(Sizes(statement.ranges))).relaxed
    )
