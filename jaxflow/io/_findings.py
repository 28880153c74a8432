"""What the analyses found, as the entries of a JSON object."""

from typing import Any

import numpy as np

from jaxflow.analysis import Fit, Sensitivity, SobolIndices, Uncertainty
from jaxflow.design import Case

_PERCENTS = (1, 5, 10, 25, 50, 75, 90, 95, 99)


def by_id(case: Case, name: str, value: Any) -> Any:
    """A value of `name`; if that is an array with IDs, a dict."""
    return dict(zip(case.ids[name], value, strict=True)) if name in case.ids and np.ndim(value) else value


def findings(analysis: Any) -> dict[str, Any]:
    if isinstance(analysis, Sensitivity):
        names = ["derivatives", "elasticities", "shadow_prices", "ranges", "fixed", "warnings"]
        found, case = {name: getattr(analysis, name) for name in names}, analysis._posed.case
        for table in names[:2] if case.ids else ():
            found[table] = {y: {x: by_id(case, y, d) for x, d in row.items()} for y, row in found[table].items()}
        return found
    if isinstance(analysis, Uncertainty):
        percentiles = {
            n: dict(zip(map(str, _PERCENTS), analysis.percentiles(n, _PERCENTS), strict=True)) for n in analysis.samples
        }
        return {
            "percentiles": percentiles,
            "chance_of_breaking": analysis.chance_of_breaking,
            "fixed": analysis.fixed,
            "warnings": analysis.warnings,
        }
    if isinstance(analysis, SobolIndices):
        tables = {"first_order": analysis.first_order, "total": analysis.total}
        sobol = {
            order: {output: {name: x._asdict() for name, x in row.items()} for output, row in table.items()}
            for order, table in tables.items()
        }
        return {"sobol_indices": sobol, "warnings": analysis.warnings}
    assert isinstance(analysis, Fit)
    names = ["values", "standard_errors", "correlation", "degrees_of_freedom", "measured", "predicted", "residuals"]
    entries = {name: getattr(analysis, name) for name in [*names, "warnings", "message"]}
    return {"status": str(analysis.status), "rows": analysis._tags} | entries
