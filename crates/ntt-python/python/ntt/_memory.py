"""The scratch memory and the tables that are kept from one call to the next."""

import sys
from operator import index
from typing import SupportsIndex

from . import _native


def set_kept_memory(limit: SupportsIndex | None) -> None:
    """Keep at most `limit` bytes after each later call, and each call of a later `Plan`.

    `None` restores the default: up to 512 MiB of scratch and 32 MiB of tables, but only about 1 MiB
    under ``ulimit -v`` or ``-d``. What is kept now is freed. Raises `ValueError` below 0.

    >>> set_kept_memory(0)
    >>> kept_memory()
    0
    >>> set_kept_memory(None)
    """
    limit = None if limit is None else min(index(limit), sys.maxsize)
    if limit is not None and limit < 0:
        raise ValueError(f"the limit is {limit} bytes, but must be at least 0")
    _native.set_kept_memory(limit)
    release_memory()


def kept_memory() -> int | None:
    """Return the limit that `set_kept_memory` has set, or `None` for the default."""
    return _native.kept_memory()


def release_memory() -> None:
    """Free what is kept between calls."""
    _native.release_memory()
