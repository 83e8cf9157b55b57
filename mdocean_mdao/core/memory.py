"""Keep the last answers of a function of arrays."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numpy as np

F = TypeVar("F", bound=Callable)


def _fingerprint(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_fingerprint, value))
    return (array := np.asarray(value)).shape, array.dtype, array.tobytes()


def recent(count: int) -> Callable[[F], F]:
    """Like `lru_cache`, for arguments that are arrays or tuples of them."""

    def keeping(function: Any) -> Any:
        kept: dict[tuple, Any] = {}

        @wraps(function)
        def call(*arguments: Any, **named: Any) -> Any:
            key = _fingerprint((*arguments, *named.items()))
            if (found := kept.pop(key, None)) is None:
                found = function(*arguments, **named)
            kept[key] = found
            for old in list(kept)[:-count]:
                kept.pop(old, None)
            return found

        return call

    return keeping
