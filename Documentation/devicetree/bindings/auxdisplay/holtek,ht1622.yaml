# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/holtek,ht1622.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Holtek HT1622 segment LCD controller

maintainers:
  - The seglcd authors <seglcd@example.org>

description:
  A controller with 32 segment outputs, which always drives eight backplanes
  with 1/4 bias. Connect its CS, WR and DATA pins either to three GPIO lines, or
  to the chip select, clock and MOSI of an SPI controller, and use SPI mode 0.
  The RD pin is not used, and has an internal pull-up resistor. The chip runs
  from its internal oscillator, unless the clocks property refers to a clock of
  32768 Hz on the OSCI pin.

properties:
  compatible:
    enum:
      - holtek,ht1622

  reg:
    maxItems: 1

  spi-max-frequency:
    minimum: 4000
    maximum: 150000

  cs-gpios:
    maxItems: 1
    description: The GPIO line connected to the CS pin. Flag it as active low.

  wr-gpios:
    maxItems: 1
    description: The GPIO line connected to the WR pin. Flag it as active high.

  data-gpios:
    maxItems: 1
    description: The GPIO line connected to the DATA pin.

  backplanes:
    const: 8

  bias-divisor:
    const: 4

required:
  - compatible

oneOf:
  - required:
      - cs-gpios
      - wr-gpios
      - data-gpios
  - required:
      - reg

allOf:
  - $ref: segment-lcd.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

unevaluatedProperties: false

examples:
  - |
    display {
        compatible = "holtek,ht1622";
        cs-gpios = <&gpio 17 1>;
        wr-gpios = <&gpio 27 0>;
        data-gpios = <&gpio 22 0>;
    };

  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@0 {
            compatible = "holtek,ht1622";
            reg = <0>;
            spi-max-frequency = <125000>;

            digits {
                #address-cells = <1>;
                #size-cells = <0>;

                digit@0 {
                    reg = <0>;
                    segments = <0 0>, <1 0>, <2 0>, <3 0>, <4 0>, <5 0>, <6 0>;
                };
            };
        };
    };
