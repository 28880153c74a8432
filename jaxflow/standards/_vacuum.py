"""The bores of vacuum flanges.

ISO 1609 takes its nominal bores from the R10 series, and each is the largest practical tube for its flange. The two
exceptions are its own: 63 stands for 70 mm, and 160 for 153 mm. The sizes 20 and 32 are out of use and left out.
"""

from collections.abc import Mapping
from types import MappingProxyType

_NOMINAL = (10, 16, 25, 40, 50, 63, 80, 100, 125, 160, 200, 250, 320, 400, 500, 630, 800, 1000)
_PRACTICAL = {63: 70, 160: 153}

VACUUM_DIAMETERS: Mapping[str, float] = MappingProxyType({f"DN {n}": _PRACTICAL.get(n, n) / 1000 for n in _NOMINAL})
