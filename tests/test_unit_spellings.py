"""Units as they are typed in line lists and data sheets. Sizes come from the units' definitions."""

import math
import subprocess
import sys

import pytest

from jaxflow import InputError
from jaxflow.units import from_si, to_si
from jaxflow.units._display import Display, Measure

INCH, FOOT, POUND, G, ATM = 0.0254, 0.3048, 0.45359237, 9.80665, 101_325
GALLON, IMPERIAL, BARREL, BTU = 3.785411784e-3, 4.54609e-3, 0.158987294928, 1055.05585262
PSI, HOUR, DAY, NORMAL = 6894.757293168, 3600, 86400, 1 / 0.022413969545

# The unit asked for, the value in it of one of each spelling, and the spellings.
ONE = [
    ("m^3/s", 1 / HOUR, "m3/hr|m³/h|M3/H|M3/HR|m3 / h|m^3/hour|cu m/h|cu.m/hr|Cu.M/Hr|cum/hr|CMH|cbm/h|m3/hrs|㎥/h"),
    ("m^3/s", 1 / HOUR, "m3 per hour|cubic metres per hour|Cubic Meters/Hour|m3h-1|m³·h⁻¹|Am3/h|am³/h|act m3/h|KL/hr"),
    ("m^3/s", 1 / DAY, "m3/d|m3/day|CMD|KLD|m3/24h"),
    ("m^3/s", 1, "m3/s|cumec|cumecs|m3/sec|m3s-1"),
    ("m^3/s", 1e-3, "l/s|L/S|lps|LPS|ltr/sec|litres/second|Liters per sec|ℓ/s|dm3/s|lit/s"),
    ("m^3/s", 1e-3 / 60, "l/min|LPM|L/MIN|lt/min|ltrs/min|l/mins"),
    ("m^3/s", 1e-6 / 60, "ml/min|mL/min|cc/min|cm3/min|millilitres per minute"),
    ("m^3/s", 1e3 / DAY, "MLD|Ml/d|ML/day|megalitres/day"),
    ("m^3/s", GALLON / 60, "gpm|GPM|US gpm|USGPM|U.S. GPM|gpm (US)|gal/min|Gal/Min|US gal/min|gallons per minute"),
    ("m^3/s", IMPERIAL / 60, "igpm|Imp gpm|UK gpm|UKGPM|imp. gal/min|gpm (UK)|imperial gallons per minute"),
    ("m^3/s", 1e6 * GALLON / DAY, "MGD|mgd|Mgal/d|US MGD"),
    ("m^3/s", BARREL / DAY, "bpd|BPD|BPSD|BOPD|bbl/d|BBL/DAY|bbls/day|b/d|barrels per day"),
    ("m^3/s", 1e3 * BARREL / DAY, "kbpd|kbbl/d|kilobarrels/day"),
    ("m^3/s", FOOT**3 / 60, "cfm|ACFM|cu ft/min|cu. ft./min.|cuft/min|ft3/min|FT³/MIN|cubic feet per minute"),
    ("m^3/s", FOOT**3, "cfs|cusecs|ft3/sec"),
    ("m^3/s", 43560 * FOOT**3 / DAY, "acre-ft/day|acre-feet/d"),
    ("mol/s", NORMAL / HOUR, "Nm3/hr|N m3/h|N.m³/h|m3(n)/h|m³N/h|m3/h (N)|normal m3/h|NCMH|normal cubic metres/h"),
    ("mol/s", NORMAL / HOUR * 273.15 / 288.15, "SM3/HR|std m3/h|SCMH|Sm3/h AT 15 Deg C AND 1 ATM"),
    ("mol/s", 1e3 / HOUR, "kmol/hr|kgmol/h|kg-mol/h|kg mole/hr|KGMOLE/H"),
    ("mol/s", 1e3 * POUND / HOUR, "lbmol/hr|lb-mol/h|lb mole/hr"),
    ("kg/mol", 1e-3, "g/mol|kg/kmol|kg/kg-mol|g mol-1|lb/lb-mol|g/gmol"),
    ("kg/s", 1 / HOUR, "kg/hr|KG/H|Kg/Hr|kgs/hr|kg per hour|kg h-1|kilograms/hour"),
    ("kg/s", 1e3 / HOUR, "t/h|T/H|te/h|tonnes/hr|metric tons per hour"),
    ("kg/s", POUND / HOUR, "lb/hr|lbs/hr|LB/HR|lb./hr.|lbm/h|pph|#/hr|pounds per hour"),
    ("kg/s", 1e3 * POUND / HOUR, "klb/hr|KPPH"),
    ("kg/s", 2000 * POUND / HOUR, "short ton/h|short_ton/hr"),
    ("kg/s", 1e3 / 365.25 / DAY, "t/a|t/y|t/yr|tonnes per annum"),
    ("K", 274.15, "°C|℃|Deg C|DEGC|deg. C|deg c|oC|ºC|˚C|⁰C|° C|°c|C|C°|Celsius|degrees Celsius|degree C|°\u0421"),
    ("K", 460.67 / 1.8, "deg F|DEGF|°F|℉|oF|F|Deg.F|degrees F|Fahrenheit|deg_F"),
    ("K", 1, "K|°K|deg K|Kelvin|\u212a"),
    ("K", 1 / 1.8, "R|°R|deg R|Rankine"),
    ("delta_K", 1 / 1.8, "°F|F°|Δ°F|delta_degF"),
    ("Pa", 1e5 + ATM, "barg|bar(g)|bar g|Bar (g)|barG|BARG|bar-g|bar_g|bar.g|bar [g]|bar gauge|barü|bar(e)|bar, g"),
    ("Pa", 1e5, "bar|BAR|bars|bara|bar(a)|Bar A|bar abs|bar (abs.)|bar absolute"),
    ("Pa", 1e3 + ATM, "kPag|kPa g|kPa(G)|KPAG|kPa (ga)|kN/m2 g"),
    ("Pa", 1e3, "kPa|KPA|kpa|Kpa|kPaa|kPa(a)|kN/m²|KN/M2|kilopascals"),
    ("Pa", 1e6, "MPa|Mpa|MPA|N/mm2|N/MM2|MN/m2|MPaA|㎫"),
    ("Pa", 1e6 + ATM, "MPag|MPaG|MPa(g)|MPAG"),
    ("Pa", 1, "Pa|pa|PA|N/m2"),
    ("Pa", 100, "mbar|MBAR|mBar|Mbar|millibar|mbara|hPa"),
    ("Pa", PSI, "psi|psi(a)|PSIA|lb/in2|lbs/sq in|lbf/in²|lb/sq.in. abs|pounds per square inch|p.s.i."),
    ("Pa", PSI + ATM, "psig|PSIG|psi g|psi (g)|lb/in2 g|p.s.i.g."),
    ("Pa", 1e4 * G, "kg/cm2|Kg/Cm2|KG/CM2|kg/cm²|kgf/cm2|kg/sq cm|kg / cm2|kg/cm2a|kg/cm2 (a)|ksc|kg f/cm2|kg/cm**2"),
    ("Pa", 1e4 * G + ATM, "kg/cm²g|kg/cm2 g|Kg/cm2(g)|KG/CM2G|kgf/cm²G|kg/sq.cm g|(kg/cm2)g|kscg"),
    ("Pa", 13.5951 * G, "mmHg|mm Hg|MMHG|mm of mercury|mmHg(a)|mmHgA|mm Hg abs"),
    ("Pa", 13595.1 * G * INCH, 'inHg|in Hg|in. Hg|"Hg|inches of mercury|inHgA'),
    ("Pa", G + ATM, "mmWG|mm w.g.|mmWC(g)|mmH2O g|mm water gauge"),
    ("Pa", G, "mmWC(a)|mmH2O abs"),
    ("delta_Pa", G, "mmWC|mm WC|MMWC|mmwg|mm H2O|mmH₂O|mmH20|mmAq|mmCE|mm of water|mm (WC)"),
    ("delta_Pa", 1e3 * G, "m w.c.|mWC|MWC|mH2O|mWS|mca|m of water|metres water column"),
    ("delta_Pa", 1e3 * G * INCH, 'in H2O|inH2O|in. w.c.|inWC|in.wg|"WC|” w.g.|inches of water|IN H2O'),
    ("delta_Pa", PSI, "psid|psi (diff)|psig"),
    ("Pa/m", 100 * G, "kg/cm2/100 m|kg/cm²/100m|(kg/cm2)/100 m|kg/cm2 per 100 m"),
    ("Pa/m", PSI / 100 / FOOT, "psi/100 ft|psi/100ft|PSI/100'|psi per 100 feet"),
    ("Pa/m", 10 * G / 12, "in. w.g./100 ft|inH2O/100ft"),
    ("kg/(m^2*s)", 1e4, "kg/cm2 s|kg/cm2/s|kg/(cm2 s)"),
    ("kg/(m^2*s)", 1, "kg/m2s|kg/m²·s|kg/s/m2|kg/sm2"),
    ("Pa*s", 1e-3, "cP|cp|CP|cps|cPs|centipoise|Centipoises|mPa.s|mPa·s|mPa s|mPa-s|mPas|mpa.s|MPA.S|mPa•s|mN s/m2"),
    ("Pa*s", 1, "Pa.s|Pa-s|PA.S|Pas|Pa sec|Ns/m2|N.s/m²|kg/m.s|kg/ms|kg/m-s|kg/m/s"),
    ("Pa*s", POUND / FOOT / HOUR, "lb/ft-hr|lb/(ft·h)|lb/ft.hr|lb/fthr"),
    ("m^2/s", 1e-6, "cSt|cst|CST|cS|centistokes|mm2/s|MM2/S|mm²/sec"),
    ("kg/m^3", 1, "kg/m3|KG/M3|Kg/m³|kg/cu m|kg/cum|kgm-3|kg m⁻³|g/l|kg/Am3"),
    ("kg/m^3", 1e3, "g/cc|gm/cc|g/cm3|g/ml|kg/l|kg/dm3|t/m3|kg/ltr"),
    ("kg/m^3", 1e-3, "mg/l|MG/L|Mg/L"),
    ("kg/m^3", POUND / FOOT**3, "lb/ft3|lbs/cu ft|lb/cu.ft.|pcf|lb/cf|#/ft3"),
    ("m", 1, "m|M|mtr|Mtrs|metres|METERS|m head|mlc|m of liquid|masl|m AOD"),
    ("m", 1e-3, "mm|MM|Mm|mm.|millimetres|㎜"),
    ("m", 1e-6, "µm|μm|um|micron|Microns|µ|micrometres"),
    ("m", INCH, "\"|''|”|″|“|’’|in|in.|IN|inch|Inches"),
    ("m", FOOT, "'|’|′|ft|FT|ft.|feet|ft head"),
    ("m", INCH / 1000, "mil|mils|MILS|thou"),
    ("m^2", FOOT**2, "sq ft|sq. ft.|SQFT|ft2|ft²|square feet|ft sq"),
    ("m^2", 1, "m2|M2|sqm|sq.m|Sq. Mtr|square metres|㎡"),
    ("m/s", FOOT, "ft/sec|FT/S|fps|feet per second"),
    ("m/s", 1, "m/sec|M/S|mps|ms-1|m s⁻¹|mtr/sec"),
    ("W/(m^2*K)", 1, "W/m2K|W/m²·°C|W/m2-K|W/M2K|w/m2k|W/m^2*K|W/m2/K|W/m2 deg C|W/m2oC|Wm-2K-1|W/(m2.K)|W/sq m K"),
    ("W/(m^2*K)", 1.163, "kcal/hr m2 °C|Kcal/hr.m2.C|kcal/m2h°C|kcal/h-m²-℃|KCAL/HR M2 DEG C|kcal/hm2K"),
    ("W/(m^2*K)", 5.6782633411, "Btu/hr-ft2-F|BTU/hr.ft².°F|Btu/(hr)(sq ft)(°F)|Btu/h*ft^2*degF|Btuh/ft2 F"),
    ("W/(m^2*K)", 5.6782633411, "Btu/hrft2F|BTU/HR-SQFT-DEGF|Btu/hr/ft2/R|Btu/hr x ft2 x F"),
    ("W/(m*K)", 1, "W/mK|W/m-K|W/MK|w/mk|W/m°C|W/mC|W/m.K|Wm-1K-1"),
    ("W/(m*K)", 1.163, "kcal/mh°C|kcal/hr m C"),
    ("W/(m*K)", 0.14422788886, "Btu-in/hr-ft2-F|Btu·in/(h·ft²·°F)"),
    ("m^2*K/W", 1 / 5.6782633411, "hr-ft2-F/Btu|hr·ft²·°F/BTU|ft2 h degF/Btu"),
    ("m^2*K/W", 1 / 1.163, "m2h°C/kcal|hr m2 C/kcal"),
    ("J/(kg*K)", 4186.8, "kcal/kg°C|Btu/lb-F|BTU/LB F|cal/g°C|kcal/kgC|Btu/lbm-R|Btu/lbmF"),
    ("J/(kg*K)", 1e3, "kJ/kgK|KJ/KG.K|kj/kg-k|kJ/kg*K|kJ/kg/°C|J/gK"),
    ("J/(mol*K)", 1, "kJ/kmol K|kJ/kgmol-C|kJ/kg-mol·K|J/molK|J mol-1 K-1"),
    ("Pa*s", 0.1, "P|poise|dPa.s"),
    ("Pa", 0.0135951 * G, "µmHg|micron Hg|microns of Hg"),
    ("m/m", 1e-3, "m/km|ft/kft|ft/1000 ft|‰"),
    ("W", 1e3, "kW|KW|kw|Kw|kWth|kilowatts|kJ/s"),
    ("W", 1e6, "MW|Mw|MWe|megawatt"),
    ("W", 1e6 * BTU / HOUR, "MMBtu/hr|MMBTU/H|mmbtu/hr|MM Btu/hr|MMBtuh"),
    ("W", 1e3 * BTU / HOUR, "MBH|kBtu/h"),
    ("W", 1.163e6, "Gcal/h|MMkcal/hr|MM kcal/h"),
    ("W", 12e3 * BTU / HOUR, "TR|RT|tons of refrigeration"),
    ("W", 745.69987158, "hp|HP|horsepower"),
    ("J", 3.6e6, "kWh|kWhr|KWH|kW-hr|kW·h|kwhrs|kilowatt-hours"),
    ("N/m", 1e-3, "mN/m|dyn/cm|dynes/cm"),
    ("money/J", 1 / 3.6e6, "$/kWh|USD/kWhr|US$/kWh|€/KWH|per kWh|eur per kWh|$/kW-hr|$/kW*h|R$/kWh|A$/kWh"),
    ("money/m^3", 1e-3 / GALLON, "$/1000 gal|$/1,000 gal|$/kgal|$ per 1000 gallons"),
    ("1/yr", 0.01, "%|%/yr|%/a|% p.a.|% pa|% per year|percent per annum"),
    ("h/yr", 1, "h|hrs|hrs/yr|h/a|hours per year"),
    ("", 0.01, "%|％|pct|per cent|Percent"),
    ("", 1, "-|–|[-]|dimensionless|fraction|m/m"),
    ("rad/s", math.pi / 30, "rpm|RPM|r/min|rev/min"),
]
SPELLINGS = [(text, unit, size) for unit, size, texts in ONE for text in texts.split("|")]


@pytest.mark.parametrize(("unit", "size", "texts"), ONE, ids=[texts.partition("|")[0] for *_, texts in ONE])
def test_every_spelling_has_the_size_of_its_definition(unit, size, texts):
    found = {text: (to_si(f"1 {text}", unit), to_si(f"  1.0{text} ", unit)) for text in texts.split("|")}
    assert found == dict.fromkeys(found, pytest.approx((size, size), rel=1e-9, abs=0))


def test_no_spelling_loads_pint():
    code = (
        "import sys; from jaxflow.units import to_si\n"
        "for text in sys.stdin.buffer.read().decode().splitlines(): to_si('1 ' + text)\n"
        "print('pint' in sys.modules)"
    )
    typed = "\n".join(text for text, *_ in SPELLINGS).encode()
    assert subprocess.run([sys.executable, "-c", code], input=typed, capture_output=True).stdout.split() == [b"False"]


@pytest.mark.parametrize(
    ("unit", "value", "texts"),
    [
        ("m", 1.5 * INCH, "1-1/2 in|1½\"|1 ½ in|1-½”|1 1/2''|1 - 1/2 in|1.1/2\"|1 1⁄2 inch|1.5-in|１．５ in"),
        ("m", 0.75 * INCH, '3/4 in.|¾"|3/4"|.75in'),
        ("m", 66 * INCH, "5'-6\"|5' 6\"|5'6\"|5’-6”|5 ft 6 in|5ft-6in|5 FT 6 IN.|5′ 6″|5' - 6''"),
        ("m", -66.5 * INCH, "-5'-6 1/2\"|−5' 6½\"|-5'-6-1/2\"|-5 ft 6.5 in"),
        ("m", 1500, "1.5 × 10^3 m|1.5x10^3 m|1.5*10**3 m|1.5×10³ m|1.5·10³m|1.5E+03 m|+1500\xa0m|1500\tm|\u200b1500 m"),
        ("m", 1e-3, "10^-3 m|10⁻³ m|1 x 10-3 m|1 X 10^(-3) m|1e−3 m"),
        ("K", 263.15, "-10 °C|−10 °C|–10°C|- 10 C|-10⁰C"),
        ("money/m", 120, "$120/m|$ 120 per m|USD 120/m|EUR 120 per metre|US$120/m|120 £/m"),
        ("money", -5, "-$5|$-5"),
        ("1/s", 5, "5 1/s|5/s|5 s-1|5 Hz|300 min⁻¹"),
    ],
)
def test_numbers_as_they_are_typed(unit, value, texts):
    found = {text: to_si(text, unit) for text in texts.split("|")}
    assert found == pytest.approx(dict.fromkeys(found, value), rel=1e-12)


@pytest.mark.parametrize(
    ("unit", "message", "texts"),
    [
        ("kg/s", "tons differ", "5 TPH|5 tpd|5 ton/h|5 Tons/hr|5 TON/H|5 MTPA|5 kton/yr|5 kilotons/yr"),
        ("kg/s", "a metric ton, a million", "5 MT/h|5 mt/hr|5 Mt/yr"),
        (None, "a thousand or a million", "5 MBtu/h|5 MBTU/HR|5 Mlb/hr|5 Mbbl/d|5 MBPD|5 Mgal|5 Mkcal/h"),
        (None, "a thousand or a million", "5 Mm3/d|5 MM3/D|5 MMm3/d|5 km3/h|5 MNm3/h|5 MSM3/D"),
        (None, "milli and M is mega", "5 mpa|5 mw|5 mWh|5 mj/kg|5 mPa(g)|5 mpag|5 MPa.s|5 ML/MIN|5 MG|5 Mg/m3"),
        (None, "standard or actual", "5 mcf|5 MMcfd"),
        (None, "standard state", "5 slpm|5 Sl/min|5 sccm"),
        (None, "normal cubic metre", "5 Nm|5 NM/h"),
        ("Pa", "technical or a standard", "5 ata|5 at|5 atü"),
        ("Pa", r"add \(g\) or \(a\)", "250 mmWC|10 in H2O|3 m w.c."),
        ("Pa", "counts down", "25 inHg vac|0.5 bar vacuum"),
        ("Pa", "is a difference", "5 psid|2 bar(d)"),
        ("Pa", "flange class", "150#"),
        ("Pa", "name the liquid", "30 m"),
        ("m", "of the liquid that flows", "30 mWC|3 bar"),
        ("m", "nominal size", 'DN100|NPS 4|4" NB|100 mm NB'),
        ("W", "brake or boiler", "50 BHP"),
        ("1/s", "turns and radians", "1450 rpm|24 rev/s"),
        ("rad/s", "turns and radians", "50 Hz|1450 1/min"),
        ("", "names a basis", "5 wt%|5 wt. %|5 % w/w|5 mol%|5 vol %|5 %v/v|5 % by weight|5 ppmv|5 ppm (w)|5 %wt"),
        ("kg/m^3", "give the density", "0.85 SG|35 API|35 °API|0.85 s.g."),
        ("m^2/s", "efflux", "150 SSU"),
        ("money/J", "part of a currency", "12 c/kWh|12 ¢/kWh|12 p/kWh|12 ct/kWh|12 cents/kWh"),
        ("money", "in full", "$5k|5 M$|5 kEUR|$5MM"),
        (None, "fraction, or two numbers", '80/60 °C|7/12 °C|11/2"|21/2 in|10/16 bar|80/60|1-3/2 in'),
        (None, "is a range", "2-3 m/s|2 – 3 m/s|2 to 3 m/s|2~3 m/s|5 ± 1 m"),
        (None, "thousands separator", "1,200 m|1\u202f200 m|1'200 m|1.200.000 m|1_200 m|1,5 m"),
        (None, "not worked out", "10**10**10 m|9^9^9 m|2*3 m|2+3 m|2 x 50 m3/h|1.5x103 m|10^2.5 m"),
        (None, "feet and inches", "5'-13\"|5.5' 6\""),
        (None, "not a finite", "1e999 m|10^999 m|10**99999999999999999999 m|1/0 m|1e308 km"),
        (None, "not a number", "<5 m|~5 m|TBD|N/A|nan m|inf m|--5 m|m"),
        # pint has a meaning for each of these, and no engineer means it.
        (None, "unknown unit", "5 am|5 pm|5 pi|5 u/s|5 mcm|5 gr|5 pt|5 dB|5 decibel|5 count|5 b|5 fm|5 mb|5 ks"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_has_two_meanings_is_refused_with_the_reason(unit, message, texts):
    for text in texts.split("|"):
        with pytest.raises(InputError, match=message):
            to_si(text, unit)


@pytest.mark.parametrize("text", ["x10^3 kg/h", "10³ kg/h", "1000 kg/h"])
def test_a_multiplier_in_a_header_is_refused(text):
    with pytest.raises(InputError, match="either way"):
        from_si(1.0, text)


@pytest.mark.parametrize(
    ("typed", "drop", "speed"),
    [("Bar (g)", "Bar", "m/s"), ("kg/cm²g", "kgf/cm2", "m/s"), ("in. w.g.", "inH2O", "ft/s"), ("PSIA", "PSI", "ft/s")],
)
def test_results_follow_any_spelling(typed, drop, speed):
    measures = {"p": Measure("Pa"), "drop": Measure("delta_Pa"), "v": Measure("m/s")}
    display = Display(measures, {"p": typed})
    assert [display.unit(name) for name in measures] == [typed, drop, speed]
    assert display.number("p", to_si(f"3 {typed}", "Pa")) == pytest.approx(3)
