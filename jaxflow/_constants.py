"""Physical constants, reference states and exact unit definitions, in SI."""

GRAVITY = 9.80665
MOLAR_GAS_CONSTANT = 8.31446261815324
ATMOSPHERE = 101325.0
DENSEST_GAS = 200.0  # kg/m³; a fluid known only by a lower density is taken for a gas
BAR = 1e5
ICE_POINT = 273.15
ROOM_TEMPERATURE = 293.15
HOUR = 3600
INCH = 0.0254
FOOT = 0.3048
POUND = 0.45359237
US_GALLON = 231 * INCH**3
PSI = POUND * GRAVITY / INCH**2
