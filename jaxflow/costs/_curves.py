"""Published curves of equipment cost against size. Expect errors of 30 % or more.

The coefficients are those of Towler and Sinnott, Turton and others, and Seider and others, as listed by OpenPyTEA and
other public programs, not taken from the books themselves. docs/costs.md says which figures no source confirms.
"""

import math
from dataclasses import dataclass, field, replace

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import ATMOSPHERE, BAR, FOOT, HOUR
from jaxflow._errors import InputError
from jaxflow.costs._worth import CEPCI
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._elementary import log, power
from jaxflow.standards._names import Names

_LN10 = math.log(10)
_Three = tuple[float, float, float]


@dataclass(frozen=True)
class _PowerLaw:
    """a + b S^n."""

    a: float
    b: float
    n: float

    @property
    def extrapolates(self) -> bool:
        return self.a >= 0

    def __call__(self, size: Array) -> Array:
        return self.a + self.b * power(size, self.n)

    def exponent(self, size: float) -> float:
        return self.n * self.b * size**self.n / (self.a + self.b * size**self.n)


@dataclass(frozen=True)
class _LogQuadratic:
    """log₁₀ C = K₁ + K₂ log₁₀ S + K₃ (log₁₀ S)². It turns round outside its range."""

    k1: float
    k2: float
    k3: float
    extrapolates = False

    def __call__(self, size: Array) -> Array:
        x = log(size)
        return jnp.exp(self.k1 * _LN10 + x * (self.k2 + x * (self.k3 / _LN10)))

    def exponent(self, size: float) -> float:
        return self.k2 + 2 * self.k3 * math.log10(size)


@dataclass(frozen=True, kw_only=True)
class CostCurve:
    """Cost of one item against its size, at the prices of `year`, whose CEPCI is `index`. `cost_curve` finds one.

    `size_range` is where the fit holds, in the SI `size_unit`. `year` and `index` are None where they are not known.
    The installed cost is the purchased cost times B₁ + B₂ F_m F_p, where `installation` holds the two B, and
    `material_factors` names values of F_m.

    >>> curve = cost_curve("towler u-tube")
    >>> print(f"{curve(100.0):.0f} {curve.installed(100.0):.0f} {curve.currency} of {curve.year}")
    41564 145475 USD of 2010
    """

    name: str
    size_unit: str
    size_range: tuple[float, float]
    year: int | None
    index: float | None
    currency: str = "USD"
    installation: tuple[float, float] | None = (0.0, 1.0)
    material_factors: tuple[tuple[str, float], ...] = ()
    pressure_range: tuple[float, float] | None = None  # Pa, absolute, of the fit for F_p
    _law: _PowerLaw | _LogQuadratic = field(repr=False)
    _scale: float = field(default=1.0, repr=False)  # the unit of size that the law is written in
    _pressure_laws: tuple[tuple[float, _LogQuadratic], ...] = field(default=(), repr=False)  # each from its barg up

    def __str__(self) -> str:
        return self.name

    def __call__(self, size: ArrayLike) -> Array:
        """Purchased cost at an SI size; NaN unless that is positive.

        It is positive and rises with size everywhere, so that a search can cross the ends of the range: a fit that
        would turn round or go negative outside continues as the power law that touches it at the end.
        """
        (size,) = floats(size)
        size = nan_unless(size > 0, size * (1 / self._scale))
        if self._law.extrapolates:
            return self._law(size)
        low, high = (end / self._scale for end in self.size_range)
        inside = jnp.where(size < low, low, jnp.where(size > high, high, size))
        exponent = jnp.where(size < low, self._law.exponent(low), self._law.exponent(high))
        return self._law(inside) * power(size / inside, exponent)

    def covers(self, size: ArrayLike) -> Array:
        """Whether an SI size is within `size_range`, give or take the tolerance of a search that ends on its edge."""
        (size,) = floats(size)
        return (size >= self.size_range[0] * (1 - 1e-6)) & (size <= self.size_range[1] * (1 + 1e-6))

    def installed(
        self, size: ArrayLike, *, material_factor: ArrayLike = 1.0, pressure_factor: ArrayLike = 1.0
    ) -> Array:
        """Installed, or bare module, cost at an SI size; NaN unless it and the factors are positive."""
        if self.installation is None:
            raise InputError(f"the {self.name} curve has no installation factor; multiply its cost by your own")
        size, material, pressure = floats(size, material_factor, pressure_factor)
        factor = self.installation[0] + self.installation[1] * material * pressure
        return nan_unless((material > 0) & (pressure > 0), self(size) * factor)

    def pressure_factor(self, pressure: ArrayLike) -> Array:
        """F_p at an absolute pressure [Pa]: 1 below `pressure_range`, or if the curve has none; extrapolated above.

        That of a tower depends on its diameter too: see `tower_pressure_factor`.
        """
        (pressure,) = floats(pressure)
        gauge, factor = (pressure - ATMOSPHERE) / BAR, 1 + 0 * pressure
        for start, law in self._pressure_laws:
            factor = jnp.where(gauge > start, law(jnp.maximum(gauge, start)), factor)
        return nan_unless(pressure > 0, factor)


_UNITS = {"L/s": ("m^3/s", 1e-3), "m^3/h": ("m^3/s", 1 / HOUR), "kW": ("W", 1e3), "ft^3": ("m^3", FOOT**3)}
_BASES = {"towler": (2010, 532.9), "turton": (2001, 397.0), "seider": (2013, 567.0), "hall": (None, None)}


def _curve(name: str, unit: str, low: float, high: float, law: _PowerLaw | _LogQuadratic) -> CostCurve:
    (size_unit, scale), (year, index) = _UNITS.get(unit, (unit, 1.0)), _BASES[name.split()[0]]
    size_range = (low * scale, high * scale)
    return CostCurve(
        name=name, size_unit=size_unit, size_range=size_range, year=year, index=index, _law=law, _scale=scale
    )


def _towler(item: str, unit: str, low: float, high: float, law: _Three, factor: float | None) -> CostCurve:
    curve = _curve(f"towler {item}", unit, low, high, _PowerLaw(*law))
    return replace(curve, installation=None if factor is None else (0.0, factor))


def _turton(item: str, unit: str, low: float, high: float, law: _Three, b1: float, b2: float) -> CostCurve:
    return replace(_curve(f"turton {item}", unit, low, high, _LogQuadratic(*law)), installation=(b1, b2))


def _pressurised(curve: CostCurve, laws: dict[float, _Three], high_barg: float) -> CostCurve:
    ends = (min(laws) * BAR + ATMOSPHERE, high_barg * BAR + ATMOSPHERE)
    bands = tuple((start, _LogQuadratic(*law)) for start, law in laws.items())
    return replace(curve, _pressure_laws=bands, pressure_range=ends)


def _exchanger(curve: CostCurve) -> CostCurve:
    return replace(curve, material_factors=(("carbon steel", 1.0), ("stainless steel", 2.73), ("titanium", 11.4)))


def _shell_and_tube(item: str, low: float, law: _Three) -> CostCurve:
    curve = _exchanger(_turton(item, "m^2", low, 1000, law, 1.63, 1.66))
    return _pressurised(curve, {5: (0.03881, -0.11272, 0.08183)}, 140)


def _hall(material: str, law: _Three) -> CostCurve:
    return _curve(f"hall {material}", "m^2", 0, math.inf, _PowerLaw(*law))


def _pipe(item: str, low: float, high: float, price: float, exponent: float) -> CostCurve:
    """Installed cost of a metre, with fittings, against the bore."""
    return replace(_towler(f"{item} pipe", "m", low, high, (0, price, exponent), 1), year=2006, index=CEPCI[2006])


def _packing(item: str, price: float) -> CostCurve:
    return _curve(f"seider {item}", "ft^3", 0, math.inf, _PowerLaw(0, price, 1))


_PACKINGS = {
    "stainless pall rings": (160, 130, 100),
    "carbon steel pall rings": (56, 42, 36),
    "polypropylene pall rings": (50, 30, 20),
    "ceramic intalox saddles": (40, 40, 30),
}
_CURVES = (
    _towler("u-tube", "m^2", 10, 1000, (28000, 54, 1.2), 3.5),
    _towler("floating head", "m^2", 10, 1000, (32000, 70, 1.2), 3.5),
    _towler("double pipe", "m^2", 1, 80, (1900, 2500, 1), 3.5),
    _towler("centrifugal pump", "L/s", 0.2, 126, (8000, 240, 0.9), 4),
    _towler("explosion-proof motor", "kW", 1, 2500, (-1100, 2100, 0.6), None),
    _towler("blower", "m^3/h", 200, 5000, (4450, 57, 0.8), None),
    _towler("centrifugal compressor", "kW", 75, 30000, (580000, 20000, 0.6), 2.5),
    _towler("reciprocating compressor", "kW", 93, 16800, (260000, 2700, 0.75), 2.5),
    _towler("vertical vessel", "kg", 160, 250000, (11600, 34, 0.85), 4),
    _towler("stainless vertical vessel", "kg", 120, 250000, (17400, 79, 0.85), 4),
    _shell_and_tube("fixed tubesheet", 10, (4.3247, -0.3030, 0.1634)),
    # Published from 10 m², but up to 21.6 m² the fit falls as the area grows, which would reward oversizing.
    _shell_and_tube("floating head", 22, (4.8306, -0.8509, 0.3187)),
    _shell_and_tube("u-tube", 10, (4.1884, -0.2503, 0.1974)),
    _pressurised(
        _exchanger(_turton("double pipe", "m^2", 1, 10, (3.3444, 0.2745, -0.0472), 1.74, 1.55)),
        {40: (0.6072, -0.9120, 0.3327), 100: (13.1467, -12.6574, 3.0705)},
        300,
    ),
    replace(
        _pressurised(
            _turton("centrifugal pump", "kW", 1, 300, (3.3892, 0.0536, 0.1538), 1.89, 1.35),
            {10: (-0.3935, 0.3957, -0.00226)},
            100,
        ),
        material_factors=(("cast iron", 1.0), ("carbon steel", 1.55), ("stainless steel", 2.28)),
    ),
    _turton("compressor", "kW", 450, 3000, (2.2897, 1.3604, -0.1027), 0, 2.7),
    replace(
        _turton("tower", "m^3", 0.3, 520, (3.4974, 0.4485, 0.1074), 2.25, 1.82),
        material_factors=(("carbon steel", 1.0), ("stainless steel", 3.11), ("titanium", 9.4)),
    ),
    replace(
        _turton("loose packing", "m^3", 0.03, 628, (2.4493, 0.9744, 0.0055), 0, 1),
        material_factors=(("plastic", 1.0), ("ceramic", 4.2), ("stainless steel", 7.1)),
    ),
    replace(_hall("stainless", (8000, 259.2, 0.91)), currency="EUR"),
    _hall("1982 carbon steel", (7000, 360, 0.8)),
    _hall("1982 stainless tubes", (8500, 409, 0.85)),
    _hall("1982 stainless", (10000, 324, 0.91)),
    _pipe("small carbon steel", 0.025, 0.2, 880, 0.74),
    _pipe("large carbon steel", 0.25, 0.6, 1900, 1.73),
    _pipe("small stainless", 0.025, 0.2, 2200, 0.94),
    _pipe("large stainless", 0.25, 0.6, 4700, 1.7),
    *(
        _packing(f"{item} {size} mm", price)
        for item, prices in _PACKINGS.items()
        for size, price in zip((25, 38, 50), prices, strict=True)
    ),
    _packing("stainless structured packing", 285),
)
_BY_NAME = Names("cost curve", {curve.name: curve for curve in _CURVES}, {"hall stainless": ("hall",)})

COST_CURVES = tuple(curve.name for curve in _CURVES)


def cost_curve(name: str | CostCurve) -> CostCurve:
    """One of `COST_CURVES`, by its name in any case and word order.

    >>> cost_curve("Turton fixed tubesheet").size_range
    (10.0, 1000.0)
    """
    return name if isinstance(name, CostCurve) else _BY_NAME[name]


def tower_pressure_factor(*, pressure: ArrayLike, diameter: ArrayLike) -> Array:
    """F_p for the "turton tower" curve: the wall that an absolute pressure [Pa] needs, over the thinnest of 6.3 mm.

        F_p = max(1, (p D/(2 (850 - 0.6 p)) + 0.00315)/0.0063),   p = gauge pressure in bar + 1,   D in m

    Valid for a carbon steel wall thinner than D/4. Below -0.5 bar gauge it steps to 1.25, for the stiffening.
    NaN unless the diameter is positive and the pressure between 0 and 1416 bar.

    >>> print(f"{tower_pressure_factor(pressure=2.001325e6, diameter=2.0):.3f}")
    4.288
    """
    pressure, diameter = floats(pressure, diameter)
    bar = (pressure - ATMOSPHERE) / BAR + 1
    wall = bar * diameter / (2 * (850 - 0.6 * bar)) + 0.00315
    factor = jnp.maximum(wall / 0.0063, jnp.where(bar < 0.5, 1.25, 1.0))
    return nan_unless((pressure > 0) & (0.6 * bar < 850) & (diameter > 0), factor)
