# SPDX-License-Identifier: GPL-2.0-only
"""Read the pin table from an LCD panel's data sheet, and describe the panel.

The panel is called the glass. Its pin table has a row for each pin and a
column for each backplane (COM), or the other way round. Each cell names the
element, or visible area, that the pin and the COM light together:

    PIN  COM1  COM2  COM3  COM4
    5    1A    1B    1C    1DP
    6    1F    1G    1E    1D

Here 1A is segment a of digit 1, and 1DP is the decimal point of digit 1.

The modules are numbered by stage:

1. Split the file into a grid of cells, in every way that is plausible.
2. Find the pins in each grid. Accept the table only if the results agree.
3. Classify each cell as a segment, decimal point, colon, sign or icon.
4. Order the digits, and position the decimal points, colons and signs.
5. Apply the wiring between the glass and the chip, and build a Glass object.
6. Summarise the result for the user.

The entry points are in stage5_glass.py, which also runs stages 1 to 4.

Without a data sheet, firmware.py replaces stages 1 and 2. It builds the pins
from the font and the digit addresses in working firmware.
"""
