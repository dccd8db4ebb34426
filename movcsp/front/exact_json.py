"""JSON whose numbers are exact. The standard module writes and reads decimals as floats only."""

import json
import math
from collections.abc import Mapping
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

import numpy as np

from movcsp.exact import decimal_places, exact, exact_text, simplest

_PLAIN = frozenset({int, str, bool, type(None)})


class _TooFineForFloatError(Exception):
    pass


def dumps(document: Any) -> str:
    """A Fraction is written with all its decimals, or as the nearest float if they never end."""
    try:
        return json.dumps(document, default=_as_float, allow_nan=False)
    except _TooFineForFloatError:
        if isinstance(document, Fraction):
            return exact_text(document)
        if isinstance(document, dict):
            return "{" + ", ".join(f"{dumps(key)}: {dumps(value)}" for key, value in document.items()) + "}"
        return "[" + ", ".join(map(dumps, document)) + "]"


def loads(text: str | bytes) -> Any:
    """Every number with a point or an exponent becomes a Fraction."""
    parse = lru_cache(maxsize=None)(lambda digits: Fraction(exact(Decimal(digits))))
    return json.loads(text, parse_float=parse, parse_constant=parse)


def storable(value: Any) -> Any:
    """A variable's value in the terms that JSON has. What is no number, text or tuple is stored as its text."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, Enum):
        return str(value)
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal) and math.isfinite(value):
        return simplest(Fraction(str(value)))
    if isinstance(value, tuple | list):
        return tuple(map(storable, value))
    if isinstance(value, frozenset):
        return tuple(sorted(map(storable, value), key=str))
    return str(value)


def with_exact_text(record: dict[str, Any]) -> dict[str, Any]:
    """Beside each field that holds a number with no finite decimal, add the field `<name>_exact`."""
    if _PLAIN.issuperset(map(type, record.values())):
        return record
    texts = {f"{key}_exact": _exact_texts(value) for key, value in record.items() if _is_endless(value)}
    return record | texts


def exact_field(record: Mapping[str, Any], key: str, default: Any = None) -> Any:
    """Undo `with_exact_text`."""
    return _restored(record.get(key, default), record.get(f"{key}_exact"))


def _as_float(number: Fraction) -> float:
    nearest = float(number)
    if Decimal(repr(nearest)) != number and decimal_places(number) is not None:
        raise _TooFineForFloatError
    return nearest


def _is_endless(value: Any) -> bool:
    if type(value) is Fraction:
        return decimal_places(value) is None
    items = value.values() if isinstance(value, dict) else value if isinstance(value, tuple | list) else ()
    return not _PLAIN.issuperset(map(type, items)) and any(map(_is_endless, items))


def _exact_texts(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _exact_texts(item) for key, item in value.items() if _is_endless(item)}
    if isinstance(value, tuple | list):
        return list(map(_exact_texts, value))
    return exact_text(value) if type(value) in (int, Fraction) else None


def _restored(value: Any, texts: Any) -> Any:
    if isinstance(value, dict):
        return {key: _restored(item, texts and texts.get(key)) for key, item in value.items()}
    if isinstance(value, list):
        return tuple(_restored(item, texts and texts[index]) for index, item in enumerate(value))
    if texts is not None and "/" in texts:
        numerator, denominator = (int(Decimal(digits)) for digits in texts.split("/"))
        number = Fraction(numerator, denominator)
        if float(number) == float(value):  # otherwise the number was edited, and is what the reader sees
            return simplest(number)
    return simplest(value) if isinstance(value, Fraction) else value
