"""The four kinds of link between tasks. This is the only module that reads or writes a kind's two letters."""

from typing import Any, Literal, NamedTuple

LinkKind = Literal["FS", "SS", "FF", "SF"]


class LinkEnds(NamedTuple):
    """The ends of its two tasks that a link joins. As an index, each picks from a pair (start, finish)."""

    from_finish: bool  # the lag counts from the predecessor's finish, not from its start
    to_finish: bool  # the link delays the successor's finish, not its start


_ENDS: dict[LinkKind, LinkEnds] = {
    "FS": LinkEnds(from_finish=True, to_finish=False),
    "SS": LinkEnds(from_finish=False, to_finish=False),
    "FF": LinkEnds(from_finish=True, to_finish=True),
    "SF": LinkEnds(from_finish=False, to_finish=True),
}
_KINDS = {ends: kind for kind, ends in _ENDS.items()}
LINK_KINDS = tuple(_ENDS)


def link_ends(kind: LinkKind) -> LinkEnds:
    """Whether a link of this kind leaves its predecessor's finish, and whether it enters its successor's finish."""
    return _ENDS[kind]


def link_kind(from_finish: bool, to_finish: bool) -> LinkKind:
    """The kind of the link that joins these ends of its predecessor and its successor."""
    return _KINDS[LinkEnds(from_finish, to_finish)]


def start_lag(kind: LinkKind, lag: Any, before_duration: Any, after_duration: Any) -> Any:
    """The least time from the predecessor's start to the successor's start that a link allows.

    The durations may be numbers or arrays. The result may be `before_duration` itself, which saves much memory on a
    long front, so do not change it in place.
    """
    from_finish, to_finish = _ENDS[kind]
    least = before_duration if from_finish else 0
    if to_finish:
        least = least - after_duration
    return least + lag if lag else least
