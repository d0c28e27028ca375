# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/nxp,pca8551.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: NXP PCA8551 family of segment LCD controllers

maintainers:
  - The seglcd authors <seglcd@example.org>

description:
  Controllers with four backplanes and 18 to 40 segment outputs, programmed
  through registers over I2C or three-wire SPI.

properties:
  compatible:
    enum:
      - nxp,pca8551
      - nxp,pca8553
      - nxp,pca8561
      - nxp,pcf8551
      - nxp,pcf8553

  reg:
    maxItems: 1

  spi-max-frequency:
    maximum: 5000000

  spi-3wire: true

  frame-rate-hz:
    description: The frame rate when the internal oscillator is used.
    enum: [32, 64, 96, 128, 160, 192, 224, 256]
    default: 64

  frame-inversion:
    description: Drive the panel with frame inversion instead of line inversion.
    type: boolean

  boost:
    description: Increase the drive strength, for panels with a high capacitance.
    type: boolean

  clock-output:
    description: Output the internal oscillator's clock on the CLK pin.
    type: boolean

  nxp,frame-rate-hz:
    description: Use frame-rate-hz instead. If both are set, nxp,frame-rate-hz applies.
    deprecated: true
    enum: [32, 64, 96, 128, 160, 192, 224, 256]

patternProperties:
  '^nxp,(boost|clock-output|frame-inversion)$':
    description: Use the property of the same name without the vendor prefix.
    deprecated: true
    type: boolean

required:
  - compatible
  - reg

allOf:
  - $ref: nxp,segment-lcd.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

  - if:
      properties:
        compatible:
          enum:
            - nxp,pcf8551
            - nxp,pcf8553
    then:
      properties:
        frame-rate-hz:
          maximum: 128
        nxp,frame-rate-hz:
          maximum: 128

  - if:
      required:
        - clocks
    then:
      properties:
        clock-output: false
        frame-rate-hz: false
        nxp,clock-output: false
        nxp,frame-rate-hz: false

unevaluatedProperties: false

examples:
  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@0 {
            compatible = "nxp,pca8551";
            reg = <0>;
            spi-max-frequency = <3000000>;
            spi-3wire;
            frame-rate-hz = <96>;

            digits {
                #address-cells = <1>;
                #size-cells = <0>;

                digit@0 {
                    reg = <0>;
                    segments = <0 0>, <1 0>, <2 0>, <3 1>, <2 1>, <0 1>, <1 1>;
                    point = <3 0>;
                };
            };
        };
    };
