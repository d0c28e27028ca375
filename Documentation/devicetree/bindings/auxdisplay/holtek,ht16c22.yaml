# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/holtek,ht16c22.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Holtek HT16C22 segment LCD controller

maintainers:
  - The seglcd authors <seglcd@example.org>

description:
  An I2C controller with 44 segment outputs, which always drives four
  backplanes. The 48-pin package has only the first 40 outputs.

properties:
  compatible:
    enum:
      - holtek,ht16c22

  reg:
    maxItems: 1

  # The chip has no clock input.
  clocks: false

  backplanes:
    const: 4

  frame-rate-hz:
    enum: [80, 160]
    default: 80

  contrast:
    description:
      The level of the LCD voltage that the chip derives from VDD. At 15, the
      LCD voltage equals VDD. At 0, it is 60% of VDD with 1/3 bias, and 50% of
      VDD with 1/2 bias.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 15
    default: 15

  holtek,vlcd-pin:
    description: |
      The use of the pin that is shared by VLCD and the last segment output,
      which is SEG43, or SEG39 in the 48-pin package.
      segment - The pin is a segment output.
      output - The pin outputs the LCD voltage, so that it can be measured.
      vdd - The pin is connected to VDD, which is then the LCD voltage.
      resistor - The pin gets an LCD voltage below VDD, either from a resistor
        to VDD, or directly from vlcd-supply.
      With vdd or resistor, the board sets the LCD voltage, and contrast cannot
      be used.
    $ref: /schemas/types.yaml#/definitions/string
    enum: [segment, output, vdd, resistor]
    default: segment

required:
  - compatible
  - reg

allOf:
  - $ref: segment-lcd-4com.yaml#

  - if:
      properties:
        holtek,vlcd-pin:
          enum: [vdd, resistor]
      required:
        - holtek,vlcd-pin
    then:
      properties:
        contrast: false
    else:
      properties:
        vlcd-supply: false

unevaluatedProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display@3f {
            compatible = "holtek,ht16c22";
            reg = <0x3f>;
            contrast = <12>;

            digits {
                #address-cells = <1>;
                #size-cells = <0>;

                digit@0 {
                    reg = <0>;
                    segments = <0 0>, <1 0>, <2 0>, <3 1>, <2 1>, <0 1>, <1 1>;
                };
            };
        };
    };
