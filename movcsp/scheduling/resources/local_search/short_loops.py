"""Keeps the compiler from unrolling and vectorising loops that run a few times, which costs far more than it gains."""

from typing import Any

from numba import types
from numba.extending import intrinsic


@intrinsic
def _optimise_for_size(_: Any) -> Any:
    def generate(context: Any, builder: Any, *_: Any) -> Any:
        builder.function.attributes.add("optsize")
        return context.get_dummy_value()

    return types.void(), generate


has_short_loops: Any = _optimise_for_size  # a compiled function calls this to say so of itself
