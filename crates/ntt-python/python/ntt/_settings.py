"""What holds for the whole process: the back end, the threads, and the memory that is kept."""

import sys
from operator import index
from typing import SupportsIndex

from . import _native, _transforms


def backend() -> str:
    """Return the instruction set in use: "avx512", "avx2", "neon" or "scalar".

    The environment variable ``NTT_BACKEND`` caps it. If that is invalid, this raises `ValueError`.
    """
    return _native.backend()


def set_threads(count: SupportsIndex | None) -> None:
    """Use at most `count` threads in each later call, and in each call of a later `Plan`.

    `None` or 0 restores the default: one for each CPU, or ``RAYON_NUM_THREADS`` if that is set.
    Raises `ValueError` below 0.

    >>> set_threads(1)
    >>> threads()
    1
    >>> set_threads(None)
    """
    count = 0 if count is None else min(index(count), sys.maxsize)
    if count < 0:
        raise ValueError(f"the number of threads is {count}, but must be at least 0")
    _native.set_threads(count)
    _transforms.cached_plan.cache_clear()


def threads() -> int | None:
    """Return the cap that `set_threads` has set, or `None` for the default."""
    return _native.threads() or None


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
    _transforms.cached_plan.cache_clear()
    _native.release_memory()
