"""What `solve` returns."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxflow._errors import InputError, unknown
from jaxflow.design._answers import Answers, answers_of, labels_of
from jaxflow.design._case import Outcome
from jaxflow.design._evaluate import Discovered
from jaxflow.design._explain import Case, Explainer
from jaxflow.design._problem import Problem
from jaxflow.design._status import Status, StatusArray
from jaxflow.design._tables import Block
from jaxflow.units._convert import single_currency
from jaxflow.units._display import Display, format_number

_MOST_COLUMNS = 10


@jax.jit
def _blanked(value: Array, status: Array) -> Array:
    """NaN where there is no answer. Adding it, rather than selecting it, leaves the derivative as it is."""
    blank = jnp.where(status <= int(Status.SOLVED), 0, jnp.nan)
    return value + blank.reshape(status.shape + (1,) * (value.ndim - status.ndim))


class Result(eqx.Module):
    """The answer for a batch of cases. `result[name]` is any numeric input or output, in SI, shaped like the batch.

    Where a case has no answer, its outputs and chosen inputs are NaN, and so are their derivatives.
    Arrays pass through `jit`, `vmap` and `grad`; words (`case`, `message` and the like) need concrete values.
    """

    _outcome: Outcome
    _given: dict[str, Array]
    _tables: dict[str, Array]
    _problem: Problem = eqx.field(static=True)
    _discovered: Discovered = eqx.field(static=True)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the batch."""
        return self._outcome.status.shape

    @property
    def status(self) -> Any:
        """An integer array that compares with `Status` and prints as words."""
        status = self._outcome.status
        return status if isinstance(status, jax.core.Tracer) else np.asarray(status).view(StatusArray)

    @property
    def ok(self) -> Array:
        """Whether each case has an answer: it is optimal or solved."""
        ok = self._outcome.status <= int(Status.SOLVED)
        return ok if isinstance(ok, Array) else jax.device_put(ok)

    @property
    def objective(self) -> Array:
        """The value that was minimised or maximised."""
        return _blanked(self._outcome.objective, self._outcome.status)

    def keys(self) -> list[str]:
        """The names of the numeric inputs, then of the outputs."""
        numeric = self._given.keys() | self._outcome.values.keys()
        problem = self._problem
        added = [x.name for x in problem.fixed] + [x.name for x in problem.variables]
        inputs = [name for name in (*problem.leaves, *added) if name in numeric]
        return list(dict.fromkeys(inputs + self._discovered.outputs))

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __getitem__(self, name: str) -> Array:
        if name in self._outcome.values:
            return _blanked(self._outcome.values[name], self._outcome.status)
        if name not in self.keys():
            raise KeyError(str(unknown("name", name, self.keys())))
        given = self._given[name]
        return jnp.broadcast_to(given, self.shape + given.shape[len(self.shape) :])

    @property
    def values(self) -> dict[str, Array]:
        """Every numeric input and output."""
        return {name: self[name] for name in self.keys()}

    def by_id(self, name: str) -> dict[str, Array]:
        """The values of an array with IDs, such as a network's `pressure_head`, under those IDs."""
        ids = self._explainer(None).ids
        if name not in ids:
            raise unknown("array with IDs", name, ids) if ids else InputError("nothing in this result has IDs")
        return dict(zip(ids[name], jnp.moveaxis(self[name], -1, 0), strict=True))

    def _display(self, units: Mapping[str, str] | None) -> Display:
        units = units or {}
        return Display(self._discovered.measures, units, units.get("currency") or single_currency(units.items()))

    def _explainer(self, units: Mapping[str, str] | None) -> Explainer:
        return Explainer(self._problem, self._discovered, self._outcome, self._given, self.keys(), self._display(units))

    def case(self, index: int | tuple[int, ...] = (), *, units: Mapping[str, str] | None = None) -> Case:
        """One case in plain numbers and words. `units` maps names to the units that its sentences should use."""
        index = index if isinstance(index, tuple) else (index,)
        if len(index) != len(self.shape):
            raise InputError(f"the batch has the shape {self.shape}; say which case, as in result.case(0)")
        return self._explainer(units).case(index)

    def cases(self, *, units: Mapping[str, str] | None = None) -> Iterator[Case]:
        """Every case in turn, last axis fastest."""
        return map(self._explainer(units).case, np.ndindex(self.shape))

    def _answers(self, units: Mapping[str, str] | None = None) -> Answers:
        return answers_of(self._explainer(units))

    def _each(self, attribute: str) -> Any:
        found = [copy.copy(words) for words in getattr(self._answers(), attribute)]
        return found if self.shape else found[0]

    @property
    def choices(self) -> dict[str, Any]:
        """The label picked for each `Choice`: text for one case, an array of text (empty where none) for a batch."""
        if not self.shape:
            return self.case().choices
        return {name: x.astype(str).reshape(self.shape) for name, x in labels_of(self._explainer(None)).items()}

    @property
    def active_limits(self) -> Any:
        """`Case.active_limits`; for a batch, a list of them."""
        return self._each("active_limits")

    @property
    def warnings(self) -> Any:
        """`Case.warnings`; for a batch, a list of them."""
        return self._each("warnings")

    @property
    def message(self) -> Any:
        """`Case.message`; for a batch, a list of them."""
        return self._each("message")

    def _block(self, units: Mapping[str, str] | None = None, most: int = 30) -> Block:
        """One case as a list of its values; or a batch as a row a case, those with no answer first."""
        explainer = self._explainer(units)
        display, names = explainer.display, [name for name in self.keys() if name in self._outcome.values]
        if not self.shape:
            case = explainer.case(())
            rows = [
                (name, *explainer.text(name, case.values[name]).partition(" ")[::2], case.choices.get(name, ""))
                for name in names
            ]
            governing = [f"Governing limit: {', '.join(case.active_limits)}"] * bool(case.ok and case.active_limits)
            notes = [*filter(None, [case.message]), *governing, *(f"Warning: {text}" for text in case.warnings)]
            return Block(f"Result: {case.status}", rows * case.ok, [1], notes=notes)
        varying = [name for name in self.keys() if name in self._given and self._given[name].size > 1]
        names = [name for name in dict.fromkeys([*varying, *names]) if self[name].shape == self.shape][:_MOST_COLUMNS]
        order = np.argsort(np.asarray(self.ok).ravel(), kind="stable")
        table = [["case", "status", *names, "remarks"], ["", "", *map(display.unit, names), ""]]
        for flat in order[:most]:
            index = tuple(map(int, np.unravel_index(flat, self.shape)))
            case = explainer.case(index)
            numbers = [case.choices.get(n) or format_number(display.number(n, case.values[n])) for n in names]
            numbers = ["" if number == "undefined" else number for number in numbers]
            table.append(
                [", ".join(map(str, index)), str(case.status), *numbers, " ".join([case.message, *case.warnings])]
            )
        more = [f"and {order.size - most:,} more"] * (order.size > most)
        return Block(repr(self), table, range(2, 2 + len(names)), 2, more)

    def _repr_html_(self) -> str:
        return self._block().html()

    def __repr__(self) -> str:
        if not isinstance(self.status, np.ndarray) or self._outcome.status.dtype != jnp.int32:
            return f"Result(shape={self.shape})"
        if self.shape:
            counts = np.bincount(np.asarray(self.status).ravel(), minlength=len(Status))
            return f"Result(shape={self.shape}: {', '.join(f'{counts[s]} {s}' for s in Status if counts[s])})"
        explainer = self._explainer(None)
        case = explainer.case(())
        shown = [name for name in self.keys() if name in self._outcome.values and case.ok]
        lines = [f"  {name} = {explainer.text(name, case.values[name])}" for name in shown]
        return "\n".join([f"Result: {case.status}", *filter(None, [case.message]), *lines, *case.warnings])
