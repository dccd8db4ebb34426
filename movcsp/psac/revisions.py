"""The agenda of propagation: each variable has a set of bits, which name the revisions that it waits for."""

from movcsp.psac.state import NetworkState
from movcsp.runtime.jit import constant, inlined

# The revisions that may be pending for a variable, most urgent first.
PROJECT_UNARY = constant(1)
PRUNE = constant(2)
WINDOW_MOVED = constant(4)
NARROW_STARTS = constant(8)
TIME_TABLE = constant(16)
FORWARD = constant(32)
SIMPLE = constant(64)
DIRECTIONAL = constant(128)
EXISTENTIAL_NEARBY = constant(256)
EXISTENTIAL = constant(512)

COSTS_ROSE = PROJECT_UNARY | PRUNE | DIRECTIONAL | EXISTENTIAL_NEARBY
DOMAIN_SHRANK = PROJECT_UNARY | WINDOW_MOVED | TIME_TABLE | FORWARD | SIMPLE | DIRECTIONAL | EXISTENTIAL_NEARBY


@inlined
def notify(state: NetworkState, x: int, revisions: int) -> None:
    """Put on x's agenda those of the revisions that the level asks for."""
    revisions &= state.registers[0].revisions
    state.variables[x].pending |= revisions
    state.registers[0].pending |= revisions
