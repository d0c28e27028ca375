# SPDX-License-Identifier: GPL-2.0-only
"""Recognise units of measurement, such as kWh, in the names of LCD elements.

The tool makes a recognised unit a symbol, which the driver lights when the
displayed text contains the unit.
"""

import unicodedata

# "min" and "bar" are left out on purpose. On an LCD panel, they more often
# mean "minimum" and "bar graph".
UNITS = """
    ° °C °F % %RH AM PM
    V mV kV μV A mA μA nA W mW kW MW VA kVA var kvar Ω kΩ MΩ nF μF pF
    Wh kWh MWh kVAh kvarh Ah mAh Hz kHz MHz rpm bpm dB dBA dBm
    g mg kg lb oz m mm cm km ft m3 m3/h mL L/h L/min m/s km/h mph
    Pa hPa kPa MPa mbar psi mmHg inHg ppm lx lux mg/dL mmol/L μg/m3 kcal
""".split()


def standard_spelling(text: str) -> str:
    """Return the standard spelling of a unit, or "" if `text` is not a unit.

    Data sheets often use capitals, so "KWH" gives "kWh". Letter case must
    match exactly if any of the following is true:

    - The unit is a single letter, such as "g".
    - Two units differ only in case, such as "mW" and "MW".
    - The unit is "nA", because "NA" usually means "not applicable".
    """
    # Unicode NFKC normalisation turns ℃ into °C, for example. People often
    # type the ordinal indicator º for °, and NFKC would make that an "o".
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    text = text.replace(" ", "")
    if text in UNITS:
        return text
    matches = [unit for unit in UNITS if unit.lower() == text.lower()]
    if len(text) > 1 and len(matches) == 1 and matches != ["nA"]:
        return matches[0]
    return ""
