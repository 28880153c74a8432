"""The outputs of the absorber, and what it says of a design."""

from jaxflow.design import Output
from jaxflow.equipment import _gases, _vessels

TRACE = ("ppm", "ppm")
SHARE = ("%", "%")
CONCENTRATION = ("g/m^3", "g/m^3")
DRAUGHT = ("Pa", "inH2O")
GAS_FLOW = ("m^3/h", "acfm")

OUTPUTS = {
    "packed_height": Output("m", "that meets the target"),
    "tower_height": Output("m", "packed_height and extra_height"),
    "recovery": Output("", "share of the entering solute that is removed", shown=SHARE),
    "gas_outlet_fraction": Output("", "mole fraction of solute", shown=TRACE),
    "liquid_outlet_fraction": Output("", "mole fraction of solute", shown=TRACE),
    "liquid_outlet_concentration": Output("kg/m^3", "if the solute's molar mass is known", shown=CONCENTRATION),
    "gas_flow": Output("m^3/s", "as it enters, at temperature and pressure", shown=GAS_FLOW),
    "gas_molar_flow": Output("mol/s", "the same as a standard flow", shown=_gases.STANDARD_FLOW),
    "minimum_liquid_flow": Output("m^3/s", "with which an endless absorber would do as well"),
    "minimum_gas_flow": Output("m^3/s", "with which an endless stripper would do as well", shown=GAS_FLOW),
    "ratio_to_minimum": Output("", "the flow of solvent, or of stripping gas, over that minimum"),
    "equilibrium_slope": Output("", "Henry's constant as y/x"),
    "absorption_factor": Output("", "L/(m V); only for absorption"),
    "stripping_factor": Output("", "m V/L; only for stripping"),
    "transfer_units": Output("", "overall: N_OG for absorption, N_OL for stripping"),
    "transfer_unit_height": Output("m", "overall: H_OG for absorption, H_OL for stripping"),
    "gas_superficial_velocity": Output("m/s", "superficial"),
    "flooding_velocity": Output("m/s", "by Bain and Hougen, at the same ratio of the flows"),
    "flooding_fraction": Output("", "gas_superficial_velocity over flooding_velocity"),
    "wetting_rate": Output("m/s", "liquid_flow over the cross-section", shown=("m^3/(m^2*h)", "gpm/ft^2")),
    "liquid_to_gas_mass_ratio": Output("", "of the entering flows"),
    "pressure_drop": Output("delta_Pa", "of the gas through the packing, by Robbins", shown=DRAUGHT),
    "pump_power": Output("W", "drawn to lift the liquid by tower_height"),
    "fan_power": Output("W", "drawn against pressure_drop and extra_pressure_drop"),
    "liquid_density": Output("kg/m^3", "of a named fluid"),
    "liquid_viscosity": Output("Pa*s", "of a named fluid"),
    "shell_area": _vessels.SHELL_AREA,
    "supply_cost": Output("money/yr", "of the solvent, or of the stripping gas; part of operating_cost"),
    **_vessels.COST_OUTPUTS,
}
# Besides its costs, what means nothing once a tower floods; and, if it is rated, what follows from its outlets.
OF_A_WORKING_BED = ("packed_height", "transfer_unit_height", "pressure_drop")
RATED = (
    "transfer_units",
    "recovery",
    "gas_outlet_fraction",
    "liquid_outlet_fraction",
    "liquid_outlet_concentration",
    "minimum_liquid_flow",
    "minimum_gas_flow",
    "ratio_to_minimum",
)

_FLOODS = (
    "the tower floods: a gas velocity of {gas_superficial_velocity} is above the flooding velocity of "
    "{flooding_velocity} (raise diameter, or use a more open packing)"
)
REASONS = {
    "absorption": {
        "solute_absorbs": "the liquid enters at or above equilibrium with the gas, so nothing is absorbed "
        '(use a purer solvent, or process = "stripping")',
        "target_below_inlet": "the gas is to leave with {gas_outlet_fraction}, which is no less than it enters with "
        "(lower gas_outlet_fraction)",
        "solvent_pure_enough": "the solvent is too impure for the target: gas in equilibrium with it holds at least "
        "the {gas_outlet_fraction} asked for (use a purer solvent, or ease the target; no tower removes everything)",
        "above_minimum_flow": "the tower pinches: {liquid_flow} of solvent cannot meet the target at any height, "
        "as the least is {minimum_liquid_flow} (raise liquid_flow, or ease the target)",
        "below_flooding": _FLOODS,
    },
    "stripping": {
        "solute_strips": "the gas enters at or above equilibrium with the liquid, so nothing is stripped "
        '(use a purer gas, or process = "absorption")',
        "target_below_inlet": "the liquid is to leave with no less solute than it enters with (lower the outlet)",
        "gas_pure_enough": "the stripping gas is too impure for the target: liquid in equilibrium with it holds at "
        "least what is asked for (use a purer gas, or ease the target; no tower removes everything)",
        "above_minimum_flow": "the tower pinches: {gas_flow} of gas cannot meet the target at any height, "
        "as the least is {minimum_gas_flow} (raise the flow of gas, or ease the target)",
        "below_flooding": _FLOODS,
    },
}

NOT_DILUTE = (
    "The solute is not dilute: it is over 10 mol % of a stream, or Henry's law is over 5 % from the straight line "
    "used here. Heat of solution is left out too. Check with the curved functions of jaxflow.mass."
)
POORLY_WETTED = (
    "The wetting_rate of {wetting_rate} is below the customary 5 m³/(m² h), so part of the packing may stay dry; "
    "limit wetting_rate."
)
NEAR_FLOODING = "The flooding_fraction is {flooding_fraction}, and towers are usually kept below 0.8; limit it."
BEYOND_BAIN_HOUGEN = (
    "The Bain-Hougen equation for flooding does not hold at a liquid_to_gas_mass_ratio of {liquid_to_gas_mass_ratio}; "
    "its limit is about 450 for air and water. The tower is taken to flood at the most liquid that the equation allows."
)
BEYOND_ROBBINS = "Robbins's equation for pressure drop is extrapolated: the pressure is {pressure}, above 3 bar."
HEAVY_LIQUID_LOAD = (
    "Robbins's equation for pressure drop is extrapolated: at a wetting_rate of {wetting_rate} "
    "its liquid loading factor is above 20,000. Check pressure_drop against the maker's data."
)
UNUSUAL_PACKING = (
    "Robbins's equation for pressure drop is extrapolated: the dry_packing_factor is {dry_packing_factor}, "
    "outside 49 to 656 /m (15 to 200 /ft)."
)
EVAPORATES = (
    "At {temperature} the liquid's vapour pressure is over a tenth of the pressure. Unless the gas enters saturated, "
    "evaporation adds to its flow and cools the liquid, which is left out."
)
LARGE_DROP = (
    "The pressure_drop of {pressure_drop} is over a tenth of the pressure, but the whole tower is taken at {pressure}."
)
