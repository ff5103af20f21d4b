"""Fast arithmetic on huge ints, and exact convolution and transforms for lists and NumPy arrays.

Integers go in as ints, or as anything with ``__index__``, and come out as plain ints. Long calls
release the GIL, use every CPU and stop on Ctrl-C. Exhausted memory is a `MemoryError`. Nothing
here is constant-time.

>>> import ntt
>>> ntt.mul(10**5000, -3) == -3 * 10**5000
True
>>> ntt.convolve([1, 2, 3], [4, 5])
[4, 13, 22, 15]
"""

from . import _native, polynomial
from ._convolution import convolve, correlate
from ._integers import divmod, isqrt, mul, prod
from ._number_theory import comb, factorial, gcd, iroot
from ._number_theory import pow as pow
from ._plan import Plan, find_primes
from ._settings import backend, kept_memory, release_memory, set_kept_memory, set_threads, threads
from ._text import from_str, to_str
from ._transforms import intt
from ._transforms import ntt as ntt

__version__: str = _native.version()

# A star import leaves two functions out. `ntt` would hide the package itself, and `pow` the built-in,
# which also takes other keywords and gives floats.
__all__ = [
    "Plan",
    "backend",
    "comb",
    "convolve",
    "correlate",
    "divmod",
    "factorial",
    "find_primes",
    "from_str",
    "gcd",
    "intt",
    "iroot",
    "isqrt",
    "kept_memory",
    "mul",
    "polynomial",
    "prod",
    "release_memory",
    "set_kept_memory",
    "set_threads",
    "threads",
    "to_str",
]
