"""The fields of a saved front, each checked for its kind."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from movcsp.errors import MovcspError
from movcsp.front.exact_json import exact_field

NUMBER = (int, Fraction)
NOTHING = type(None)


def checked_field(record: Mapping[str, Any], key: str, *kinds: type, default: Any = None) -> Any:
    value = exact_field(record, key, default)
    if type(value) not in kinds:
        raise damaged(key)
    return value


def checked_items(record: Mapping[str, Any], key: str, kind: type) -> list[Any]:
    items = record.get(key)
    if not isinstance(items, list) or not all(isinstance(item, kind) for item in items):
        raise damaged(key)
    return items


def one_of(record: Mapping[str, Any], key: str, words: tuple[str, ...]) -> Any:
    if record.get(key) not in words:
        raise damaged(key)
    return record[key]


def damaged(key: str) -> MovcspError:
    return MovcspError(f"The saved front is damaged: '{key}' is missing or of the wrong kind.")
