from jaxflow.equipment import Bioreactor, Reactor
from tests.function_check import sample


def size(conversion, order):
    law = {"rate_constant": 1e-3, "order": order, "reference_concentration": 1.0}
    out = Reactor(reactor_type="plug flow", flow=1e-3, inlet_concentration=2.0, conversion=conversion, **law)()
    return out["volume"], out["annual_cost"]


def grow(volume, sludge_age):
    law = {"max_growth_rate": 3e-5, "half_saturation": 0.06, "cell_yield": 0.6}
    out = Bioreactor(flow=0.05, feed_substrate=0.25, volume=volume, sludge_age=sludge_age, **law)()
    return out["cells"], out["annual_cost"]


SAMPLES = [sample(size, 0.9, 1.5).of(Reactor), sample(grow, 800.0, 5e5).of(Bioreactor)]
