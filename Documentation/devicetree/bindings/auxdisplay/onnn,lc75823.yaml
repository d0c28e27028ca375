# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/onnn,lc75823.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: onsemi LC75823 segment LCD controller

maintainers:
  - The seglcd authors <seglcd@example.org>

description:
  A controller with 52 segment outputs, which always drives three backplanes.
  Its serial interface (chip enable CE, clock CL and data DI) is connected to
  three GPIO lines. The <COM SEG> pairs that describe the panel count from 0,
  whereas the chip's pins count from 1. So COM 0 is pin COM1, and SEG 0 is pin
  S1.

properties:
  compatible:
    enum:
      - onnn,lc75823
      - silan,sc75823

  ce-gpios:
    maxItems: 1
    description: The GPIO line connected to the CE pin, which is active high.

  cl-gpios:
    maxItems: 1

  di-gpios:
    maxItems: 1

  # The frame rate is set by a resistor and a capacitor on the OSC pin.
  clocks: false

  # The LCD voltage is VDD.
  vlcd-supply: false

  backplanes:
    const: 3

required:
  - compatible
  - ce-gpios
  - cl-gpios
  - di-gpios

allOf:
  - $ref: segment-lcd-4com.yaml#

unevaluatedProperties: false

examples:
  - |
    display {
        compatible = "onnn,lc75823";
        ce-gpios = <&gpio 17 0>;
        cl-gpios = <&gpio 27 0>;
        di-gpios = <&gpio 22 0>;

        digits {
            #address-cells = <1>;
            #size-cells = <0>;

            digit@0 {
                reg = <0>;
                segments = <0 1>, <0 2>, <1 2>, <2 1>, <1 0>, <0 0>, <1 1>;
            };
        };
    };
