"""Fast arithmetic on huge ints, and exact convolution for lists and NumPy arrays.

Integers go in as ints, or as anything with ``__index__``, and come out as plain ints. Long calls
release the GIL, use every CPU and stop on Ctrl-C. Exhausted memory is a `MemoryError`. Nothing
here is constant-time.

>>> import ntt
>>> ntt.mul(10**5000, -3) == -3 * 10**5000
True
>>> ntt.convolve([1, 2, 3], [4, 5])
[4, 13, 22, 15]
"""

from ._convolution import convolve
from ._integers import divmod, isqrt, mul, pow, prod
from ._memory import kept_memory, release_memory, set_kept_memory
from ._plan import Plan
from ._text import from_str, to_str

__all__ = [
    "Plan",
    "convolve",
    "divmod",
    "from_str",
    "isqrt",
    "kept_memory",
    "mul",
    "pow",
    "prod",
    "release_memory",
    "set_kept_memory",
    "to_str",
]
