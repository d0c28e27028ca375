# SPDX-License-Identifier: GPL-2.0-only
"""The units that glasses have printed on them."""

import unicodedata

# Not min or bar, which more often name a minimum and a bar graph
UNITS = """
    ° °C °F % %RH AM PM
    V mV kV μV A mA μA nA W mW kW MW VA kVA var kvar Ω kΩ MΩ nF μF pF
    Wh kWh MWh kVAh kvarh Ah mAh Hz kHz MHz rpm bpm dB dBA dBm
    g mg kg lb oz m mm cm km ft m3 m3/h mL L/h L/min m/s km/h mph
    Pa hPa kPa MPa mbar psi mmHg inHg ppm lx lux mg/dL mmol/L μg/m3 kcal
""".split()


def known(text: str) -> str:
    """A unit as programs write it, from the glass's print; else empty.

    Tables are often in capitals. Case only matters in a single letter, and
    where two units differ in nothing else.
    """
    text = unicodedata.normalize("NFKC", text.replace("º", "°")
                                 ).replace(" ", "")
    if text in UNITS:
        return text
    alike = [unit for unit in UNITS if unit.lower() == text.lower()]
    return alike[0] if len(alike) == 1 and text[1:] and alike != ["nA"] else ""
