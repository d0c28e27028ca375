# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/rohm,bu9796a.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: ROHM BU9796A family of segment LCD controllers

maintainers:
  - The seglcd authors <seglcd@example.org>

description:
  Write-only controllers that always drive four backplanes, with 20 to 36
  segment outputs. The BU9795A uses SPI, and the other chips use I2C. In a
  <COM SEG> pair, SEG is the output's address in the display RAM. Small packages
  omit the first outputs, so the first SEG of a BU9795AFV, for example, is 4.

properties:
  compatible:
    enum:
      - gnsemic,gnv1792s
      - icore,aip31620e
      - rohm,bu9792a
      - rohm,bu9795a
      - rohm,bu9796a

  reg:
    maxItems: 1

  spi-max-frequency:
    maximum: 2500000

  backplanes:
    const: 4

  frame-rate-hz:
    description: The frame rate when the internal oscillator is used.
    enum: [53, 64, 71, 80]
    default: 80

  frame-inversion:
    description: Drive the panel with frame inversion instead of line inversion.
    type: boolean

  boost:
    description: Use the high-power drive mode. VDD must be at least 3 V above VLCD.
    type: boolean

required:
  - compatible
  - reg

allOf:
  - $ref: segment-lcd-4com.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

  - if:
      required:
        - clocks
    then:
      properties:
        frame-rate-hz: false

unevaluatedProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display@3e {
            compatible = "rohm,bu9796a";
            reg = <0x3e>;
            frame-rate-hz = <53>;
            frame-inversion;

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
