"""A network of water pipes, with its sources, pumps and valves."""

from collections.abc import Mapping
from typing import Any, ClassVar

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxflow import costs, flow
from jaxflow._constants import GRAVITY
from jaxflow._errors import InputError
from jaxflow._network.hydraulics import steady_state
from jaxflow._network.layout import THINNEST, Mode
from jaxflow._network.plan import Plan, read_groups, read_names
from jaxflow._network.schedule import Moment, moment_at
from jaxflow.design import Choice, Free, Model, Output, input_field, option_field
from jaxflow.design._model import Elements, entries_field, inputs_possible
from jaxflow.equipment import _economics, _piping
from jaxflow.equipment import _network_inputs as _inputs
from jaxflow.numerics._arrays import nan_unless
from jaxflow.numerics._compile import tuned_jit

_HEAD = ("m", "ft")
_VACUUM, _BURSTING = -10.1, 5000.0  # m of cold water, above the atmosphere
_BY_PIPE = "for all pipes, or by pipe, group or tag"

_SUCTION = "The pressure_head is below the atmosphere's, {least_pressure_head}; air or dirt could be drawn in there."
_LEVELS = "Tanks are at their initial level, and controls on levels see that level, whatever the time."
_TARIFF = "The file's prices by pump, by hour or by peak power are not used; all energy is at electricity_price."
_DRAINING = (
    "The tanks are emptying, and the energy to refill them is not in the cost. For a fair running cost, add a "
    "scenario in which they fill, or limit their supply."
)


class Network(Model):
    """A looped water network in steady flow: its heads and flows, and the cheapest catalogue size for each pipe.

    It comes from an EPANET `file`, or from lists of its parts. Outputs such as `pressure_head` have a value for each
    junction or pipe, in the order listed (see `ids`), and a limit on one applies to all. Calling it rates one case:
    batch with `solve` or `jax.vmap`. `jaxflow kinds network` lists inputs and outputs.

    >>> network = Network(
    ...     reservoirs=[{"id": "R", "head": "50 m"}],
    ...     junctions=[{"id": "A", "elevation": "10 m", "demand": "100 L/s"}],
    ...     pipes=[{"id": 1, "from": "R", "to": "A", "length": "1 km", "diameter": "300 mm", "hazen_williams": 130}],
    ... )
    >>> print(f"{network()['pressure_head'][0]:.2f}")
    33.57
    """

    file: Any = _inputs.file_field()
    junctions: Any = _inputs.list_field("junctions")
    reservoirs: Any = _inputs.list_field("reservoirs")
    tanks: Any = _inputs.list_field("tanks")
    pipes: Any = _inputs.list_field("pipes")
    pumps: Any = _inputs.list_field("pumps")
    valves: Any = _inputs.list_field("valves")
    diameter: Any = input_field(
        "m",
        "of the sized pipes: a catalogue, one bore, a list, or a table by ID; 0 is no pipe",
        default=None,
        at_least=0,
        shown=_piping.BORE,
        ndim=1,
        catalogue=_piping.size_choice,
    )
    sized: Any = option_field(read_names, "the pipes that take diameter; all, unless there is parallel", default=None)
    groups: Any = option_field(read_groups, "named lists of pipes; the sized ones of each share a size", default=None)
    parallel: Any = option_field(read_names, "pipes beside each of which a new one may be laid", default=None)
    hazen_williams: Any = entries_field("", f"coefficient C, {_BY_PIPE}", above=0)
    roughness: Any = entries_field("m", f"for Darcy-Weisbach, {_BY_PIPE}", at_least=0, shown=("mm", "mil"))
    manning_n: Any = entries_field("", f"for Chezy-Manning, {_BY_PIPE}", above=0)
    roughness_multiplier: Any = input_field("", "of every pipe's C, roughness or n", default=1.0, above=0)
    time: Any = input_field(
        "s", "since the start, for patterns and controls", default=0.0, at_least=0, shown=("h",) * 2
    )
    demand_multiplier: Any = input_field("", "of every demand, besides the file's own", default=1.0, at_least=0)
    extra_demand: Any = entries_field("m^3/s", "by junction, such as a fire flow; not multiplied", absent=0.0)
    extra_head: Any = entries_field("m", "added to all sources, or by source", default=0.0, absent=0.0, shown=_HEAD)
    speed_ratio: Any = entries_field("", "times the speed of all pumps, or by pump; 0 stops it", absent=1.0, at_least=0)
    pipe_cost: Any = input_field("money/m", "at reference_diameter; 120 /m unless given", default=None, at_least=0)
    reference_diameter: Any = input_field("m", "100 mm unless given", default=None, at_least=0, shown=_piping.BORE)
    cost_exponent: Any = input_field("", "how pipe cost grows with bore; 1.3 unless given", default=None, at_least=0)
    pump_efficiency: Any = input_field("", "with the motor; the file's, or 0.75", default=None, above=0, at_most=1)
    electricity_price: Any = input_field("money/J", "the file's, or 0.12 /kWh", default=None, at_least=0)
    operating_hours: Any = _economics.operating_hours()
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()
    _plan: Plan = eqx.field(static=True, init=False, repr=False)

    _measured: ClassVar = "pressure_head [m]"
    required: ClassVar = (("file", "pipes"),)
    headline: ClassVar = ("least_pressure_head", "greatest_velocity", "power", "capital_cost")
    _over_scenarios: ClassVar = dict.fromkeys(("least_pressure_head", "pressure_head", "head", "gauge_pressure"), "min")
    _over_scenarios |= dict.fromkeys(("greatest_pressure_head", "greatest_velocity", "velocity", "bore"), "max")
    outputs: ClassVar = {
        "demand": Output("m^3/s", "of each junction"),
        "head": Output("m", "at each junction, above the datum", shown=_HEAD),
        "pressure_head": Output("m", "at each junction: head less elevation", shown=_HEAD),
        "gauge_pressure": Output("delta_Pa", "the same as a pressure above the atmosphere's"),
        "bore": Output("m", "of each pipe, sized or not; 0 if it is not built", shown=_piping.BORE),
        "flow": Output("m^3/s", "in each pipe, from its first node to its second"),
        "velocity": Output("m/s", "in each pipe, either way; a limit passes over a pipe with no flow at all"),
        "head_loss": Output("m", "across each pipe, from its first node to its second", shown=_HEAD),
        "supply": Output("m^3/s", "out of each reservoir and tank"),
        "pump_flow": Output("m^3/s", "through each pump"),
        "pump_head": Output("m", "across each pump", shown=_HEAD),
        "valve_flow": Output("m^3/s", "through each valve"),
        "valve_head_loss": Output("m", "across each valve", shown=_HEAD),
        "total_demand": Output("m^3/s", "of all junctions"),
        "least_pressure_head": Output("m", "of any junction", shown=_HEAD),
        "greatest_pressure_head": Output("m", "of any junction", shown=_HEAD),
        "greatest_velocity": Output("m/s", "in any pipe"),
        "power": Output("W", "drawn by all pumps"),
        "capital_cost": Output("money", "of the sized pipes; the others cost nothing"),
        "annual_capital_cost": Output("money/yr", "repayment and maintenance"),
        "operating_cost": Output("money/yr", "electricity"),
        "annual_cost": Output("money/yr", "the sum of the last two"),
        "life_cycle_cost": Output("money", "capital, and the present value of maintenance and electricity"),
    }
    reasons: ClassVar = {
        "above_vacuum": "the demands cannot be delivered, since that would need a pressure_head of "
        "{least_pressure_head}, which is below a vacuum (widen the pipes, raise the sources, or open a closed link)",
        "inflow_escapes": "water that is fed in has no way out, and the pressure_head would be "
        "{greatest_pressure_head} (open a closed link, or reduce the inflow)",
    }

    def __post_init__(self) -> None:
        self._plan = _inputs.prepare(self)
        super().__post_init__()
        self._plan.graph  # noqa: B018 (it refuses a junction with no path to a source)
        numbers = jax.tree.map(lambda _: 1.0, self, is_leaf=lambda x: isinstance(x, Free | Choice))
        jax.eval_shape(numbers._given, np.float32(0))  # and this an unknown ID

    def ids(self, name: str) -> tuple[str, ...]:
        """The IDs that go with the values of an output such as "head", or with those of "diameter"."""
        elements = {key: x.ids for key, x in self._elements().items() if not x.extreme_of}
        if name not in elements:
            raise InputError(f"{name!r} has no IDs; these have: {', '.join(elements)}")
        return elements[name]

    def _elements(self) -> dict[str, Elements]:
        layout, found = self._plan.layout, dict[str, Elements]()
        for word, parts, names in [
            ("junction", layout.junctions, "demand head pressure_head gauge_pressure"),
            ("pipe", layout.pipes, "bore flow velocity head_loss"),
            ("source", layout.sources, "supply"),
            ("pump", layout.pumps, "pump_flow pump_head"),
            ("valve", layout.valves, "valve_flow valve_head_loss"),
        ]:
            ids = tuple(part.id for part in parts)  # type: ignore[attr-defined]
            found |= {name: Elements(word, ids, spares_zero=name == "velocity") for name in names.split() if ids}
        for name in ("least_pressure_head", "greatest_pressure_head", "greatest_velocity"):
            found[name] = found[name.partition("_")[2]]._replace(extreme_of=name.partition("_")[2])
        sizes = Elements("size", tuple(name for name, _ in self._plan.sizes))
        return found | (dict.fromkeys(("diameter", "pipe_cost", "reference_diameter"), sizes) if sizes.ids else {})

    def _given(self, zero: Array) -> tuple[Moment, Array]:
        """The demands, heads and states of links, and the pipes' roughness, in the type of `zero`."""
        layout = self._plan.layout

        def by_id(name: str, parts: tuple, what: str, absent: float) -> Array:
            return _inputs.by_id(name, getattr(self, name), [part.id for part in parts], what, absent, zero.dtype)

        moment = moment_at(layout, zero + self.time)
        speeds = by_id("speed_ratio", layout.pumps, "pump", 1.0)
        moment = moment._replace(
            demand=moment.demand * self.demand_multiplier + by_id("extra_demand", layout.junctions, "junction", 0.0),
            source_head=moment.source_head + by_id("extra_head", layout.sources, "reservoir or tank", 0.0),
            setting=moment.setting * jnp.pad(speeds, (moment.setting.size - speeds.size, 0), constant_values=1),
        )
        return moment, _inputs.roughness_of(self, self._plan, zero.dtype) * self.roughness_multiplier

    def _power(self, flows: Array, heads: Array, speeds: Array) -> Array:
        layout, efficiency = self._plan.layout, self.pump_efficiency
        if efficiency is None:  # a curve is for full speed
            curves = (np.array(pump.efficiency or [(0, layout.efficiency)], flows.dtype) for pump in layout.pumps)
            at_full_speed = flows / jnp.where(speeds > 0, speeds, 1)
            efficiency = jnp.stack([jnp.interp(q, *curve.T) for q, curve in zip(at_full_speed, curves, strict=True)])
        rise = 1000 * layout.specific_gravity * GRAVITY * jnp.maximum(heads, 0)
        return jnp.sum(flow.pumping_power(flow=flows, pressure_rise=rise, efficiency=efficiency))

    def _costs(self, power: Array) -> dict[str, Array]:
        plan, capital = self._plan, 0 * power
        if plan.sizes:
            lengths = np.array([sum(plan.layout.pipes[p].length for p in places) for _, places in plan.sizes])
            built = self.diameter > 0
            size, reference = (jnp.where(built, x, 1) for x in (self.diameter, self.reference_diameter))
            law = {"reference_size": reference, "cost_exponent": self.cost_exponent}
            price = costs.scaled_cost(reference_cost=self.pipe_cost, size=size, **law)
            capital = jnp.where(built, price, 0) @ lengths.astype(power.dtype)
        tariff = 0.0 if self.electricity_price is None else self.electricity_price
        annual = _economics.annual_costs(self, capital_cost=capital, power=power, price=tariff)
        recovery = costs.capital_recovery_factor(interest_rate=self.interest_rate, lifetime_years=self.lifetime_years)
        return annual | {"life_cycle_cost": annual["annual_cost"] / recovery}

    def __call__(self) -> dict[str, Array]:
        """The outputs of one case, in SI. They are NaN if an input is out of range or the flows do not settle."""
        lists = {"diameter": 1, "pipe_cost": 1, "reference_diameter": 1}
        for name, value in vars(self).items():
            for leaf in jax.tree.leaves(value, is_leaf=lambda x: isinstance(x, Free | Choice)):
                if isinstance(leaf, Free | Choice) or (name != "_plan" and _axes(leaf) > lists.get(name, 0)):
                    raise InputError(f"{name} is not one case; pass the network to jaxflow.solve, or use jax.vmap")
        outputs = _rate(self)
        return {name: outputs[name] for name in self.outputs if name in outputs}

    def _rated(self) -> dict[str, Array]:
        plan = self._plan
        layout, graph, sized = plan.layout, plan.graph, plan.size_of_pipe
        zero = jnp.zeros((), jnp.result_type(float, *jax.tree.leaves(self)))
        bore = zero + np.array([pipe.diameter for pipe in layout.pipes], zero.dtype)
        bore = jnp.where(sized < 0, bore, self.diameter[sized]) if plan.sizes else bore
        moment, roughness = self._given(zero)
        flows, heads = steady_state(layout, graph, moment, bore, roughness)
        junctions, pipes, conduits = len(layout.junctions), len(layout.pipes), len(layout.links) - len(layout.pumps)
        drops, built = heads[graph.start] - heads[graph.end], bore >= THINNEST
        pressure = heads[:junctions] - np.array([junction.elevation for junction in layout.junctions], zero.dtype)
        velocity = jnp.abs(flow.pipe_velocity(flow=flows[:pipes], diameter=jnp.where(built, bore, 1)))
        outputs = {
            "demand": moment.demand,
            "head": heads[:junctions],
            "pressure_head": pressure,
            "gauge_pressure": 1000 * layout.specific_gravity * GRAVITY * pressure,
            "bore": jnp.where(built, bore, 0),
            "flow": flows[:pipes] + 0.0,
            "velocity": velocity,
            "head_loss": drops[:pipes],
            "supply": jnp.zeros_like(heads).at[graph.start].add(flows).at[graph.end].add(-flows)[junctions:],
            "total_demand": jnp.sum(moment.demand),
            "least_pressure_head": jnp.min(pressure),
            "greatest_pressure_head": jnp.max(pressure),
            "greatest_velocity": jnp.max(velocity),
        }
        if layout.valves:
            outputs |= {"valve_flow": flows[pipes:conduits] + 0.0, "valve_head_loss": drops[pipes:conduits]}
        if layout.pumps:
            outputs |= {"pump_flow": flows[conduits:] + 0.0, "pump_head": -drops[conduits:]}
            outputs["power"] = self._power(flows[conduits:], -drops[conduits:], moment.setting[conduits:])
        outputs |= self._costs(outputs.get("power", zero)) if plan.sizes or layout.pumps else {}
        possible = jnp.all(inputs_possible(self))
        return {name: nan_unless(possible, value) for name, value in outputs.items()}

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        vacuum = _VACUUM / self._plan.layout.specific_gravity
        return {
            "above_vacuum": jnp.arcsinh(1 - values["least_pressure_head"] / vacuum),
            "inflow_escapes": jnp.arcsinh(1 - values["greatest_pressure_head"] / _BURSTING),
        }

    def _pump_warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        layout, warnings = self._plan.layout, {}
        moment, _ = self._given(jnp.zeros_like(values["power"]))
        for place, pump in enumerate(layout.pumps):
            link, name = place - len(layout.pumps), pump.id.replace("{", "(").replace("}", ")")
            speed, rate = moment.setting[link], values["pump_flow"][place]
            running = (moment.mode[link] != Mode.CLOSED) & (speed > 0)
            warnings[f"Pump {name} is on but passes nothing; it may not reach the head across it."] = running & (
                rate <= 0
            )
            beyond = values["pump_head"][place] < 0
            if len(pump.curve) > 1:
                beyond |= (rate < pump.curve[0][0] * speed) | (rate > pump.curve[-1][0] * speed)
            warnings[f"Pump {name} runs beyond the ends of its curve, where its head is a guess."] = beyond & (rate > 0)
        tanks = np.array([source.level is not None for source in layout.sources])
        if self._plan.sizes and tanks.any():
            warnings[_DRAINING] = jnp.sum(values["supply"][tanks]) > 0.01 * jnp.abs(values["total_demand"])
        return warnings | ({_TARIFF: jnp.asarray(True)} if layout.has_tariff else {})

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        warnings = {_SUCTION: values["least_pressure_head"] < -1e-6} | _economics.price_warnings(self)
        if any(source.level is not None for source in self._plan.layout.sources):
            warnings[_LEVELS] = jnp.asarray(self.time) > 0
        return warnings | (self._pump_warnings(values) if self._plan.layout.pumps else {})


def _axes(leaf: Any) -> int:
    return getattr(leaf, "ndim", 0)


_rate = tuned_jit(Network._rated)
