"""Draws the README's plot. Run it from the root of the repository."""

import matplotlib.pyplot as plt

from jaxflow import io, report

figure, axes = plt.subplots(figsize=(9, 4), layout="constrained")
report.plot_cost(io.read_design("optimize/pipe-catalogue.toml").solve(), axes=axes)
axes.legend(loc="upper center", ncols=2, frameon=False)
figure.savefig("docs/images/economic-diameter.png", dpi=100, facecolor="white", pil_kwargs={"optimize": True})
