"""Which correlations a model uses, found by watching it run, and where their docstrings say that they come from."""

import inspect
import sys
from collections.abc import Callable, Iterable
from types import CodeType, FrameType
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from jaxflow import costs, properties
from jaxflow.design._batch import batch_shape
from jaxflow.design._continuous import Settings
from jaxflow.design._evaluate import Discovered, evaluate
from jaxflow.design._problem import pose
from jaxflow.design._tables import Block
from jaxflow.properties._printed_gases import PRINTED_GASES, printed_gas
from jaxflow.properties._tabulated import is_tabulated


def _documented() -> dict[CodeType, tuple[str, str]]:
    """The name and docstring of every public function with a source, by its code."""
    from jaxflow import flow, heat, mass, reactors, solids, standards  # slow, and most runs write no report

    functions = {
        name: getattr(package, name)
        for package in (flow, heat, solids, mass, reactors, costs, properties, standards)
        for name in package.__all__
    }
    return {
        inspect.unwrap(function).__code__: (name, inspect.getdoc(function) or "")
        for name, function in functions.items()
        if callable(function) and not inspect.isclass(function) and "Source:" in (function.__doc__ or "")
    }


def _one_case(model: Any) -> Callable[[], Any]:
    problem, numbers, tables = pose(model, None, False, {}, Settings(None, None, None))
    first = {
        key: x[(0,) * len(shape)]
        for (key, x), shape in zip(numbers.items(), batch_shape(problem, numbers)[0].values(), strict=True)
    }
    place = np.full(len(problem.many.names), -1) if problem.many else 0
    picked = {name: table[place] for name, table in tables.items()}
    u = np.zeros(problem.dimensions, problem.dtype)
    return lambda: jax.eval_shape(
        lambda x, chosen: evaluate(problem, x, chosen, jnp.asarray(u), Discovered()).values, first, picked
    )


def _called(run: Callable[[], Any]) -> list[tuple[str, str]]:
    known = _documented()
    called: dict[tuple[str, str], None] = {}

    def watch(frame: FrameType, event: str, _: Any) -> None:
        if event == "call" and frame.f_code in known:
            called[known[frame.f_code]] = None

    earlier = sys.getprofile()
    with jax.disable_jit():  # or a function that has been traced before would not run again
        sys.setprofile(watch)
        try:
            run()
        finally:
            sys.setprofile(earlier)
    return list(called)


def _named_data(model: Any) -> list[list[str]]:
    rows = []
    for value in getattr(model, "__dict__", {}).values():
        if isinstance(value, properties.Fluid):
            rows.append([value.name, "Fluid properties.", _credit(value)])
        elif isinstance(value, costs.CostCurve):
            rows.append(
                [
                    value.name,
                    "Equipment cost against size.",
                    "As listed by public programs; expect errors of 30 % or more.",
                ]
            )
    return rows


def _credit(fluid: properties.Fluid) -> str:
    if not is_tabulated(fluid):
        return "Fitted to CoolProp."
    if fluid.name in PRINTED_GASES and fluid == printed_gas(fluid.name):
        return "An ideal gas, from Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., A.21; good to 5 to 15 %."
    return "The table given."


def sources(models: Iterable[Any]) -> Block:
    rows = []
    for model in models:
        for name, doc in _called(_one_case(model)):
            source = " ".join(doc.partition("Source:")[2].partition("\n\n")[0].replace("`", "").split())
            summary = " ".join(doc.partition("\n\n")[0].replace("`", "").split())
            rows.append([name, summary, source[:1].upper() + source[1:]])
        rows += _named_data(model)
    distinct = list(dict.fromkeys(map(tuple, rows)))
    return Block("Correlations used", [("function", "gives", "source"), *distinct], heads=1) if rows else Block()
