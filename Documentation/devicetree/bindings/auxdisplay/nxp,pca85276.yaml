# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/nxp,pca85276.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: NXP PCA85276 family of segment LCD controllers

maintainers:
  - The seglcd authors <seglcd@example.org>

description:
  Write-only I2C controllers with four backplanes and 19 to 80 segment outputs,
  programmed through commands. The chips from Belling use the same commands.
  Several chips can be cascaded at one I2C address, and one node then describes
  the whole cascade.

properties:
  compatible:
    oneOf:
      - enum:
          - belling,bl55028
          - belling,bl55066
          - belling,bl55077
          - nxp,pca85133
          - nxp,pca85134
          - nxp,pca85162
          - nxp,pca85176
          - nxp,pca85233
          - nxp,pca85262
          - nxp,pca85276
          - nxp,pca8534a
          - nxp,pca8576c
          - nxp,pca8576f
          - nxp,pcf85133
          - nxp,pcf85134
          - nxp,pcf85162
          - nxp,pcf85176
          - nxp,pcf8533
          - nxp,pcf8534a
          - nxp,pcf8562
          - nxp,pcf8566
          - nxp,pcf8576
          - nxp,pcf8576c
          - nxp,pcf8576d
          - nxp,pcf8576e
      - items:
          - const: nxp,pca85176
          - const: nxp,pcf85176
      - items:
          - enum:
              - nxp,pca85162
              - nxp,pcf85162
          - const: nxp,pcf8562
      - items:
          - enum:
              - nxp,pca8576c
              - nxp,pcf8576
          - const: nxp,pcf8576c
      - items:
          - const: nxp,pcf8576e
          - const: nxp,pcf8576d
      - items:
          - const: nxp,pca85134
          - const: nxp,pcf85134
      - items:
          - const: nxp,pca85133
          - const: nxp,pcf85133
      - items:
          - const: nxp,pca8534a
          - const: nxp,pcf8534a

  reg:
    maxItems: 1

  nxp,subaddresses:
    description:
      The hardware subaddress of each chip at this I2C address. The default is
      one chip, at subaddress 0. SEG outputs are numbered consecutively across
      the chips, in the order of this list. For example, with chips of 40
      outputs, SEG 40 is the first output of the second chip.
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 1
    maxItems: 8
    items:
      maximum: 7

required:
  - compatible
  - reg

allOf:
  - $ref: nxp,segment-lcd.yaml#

  - if:
      properties:
        compatible:
          enum:
            - nxp,pca85262
            - nxp,pca85276
    then:
      properties:
        nxp,subaddresses:
          minItems: 1
          maxItems: 4
          items:
            maximum: 3

  - if:
      properties:
        compatible:
          const: belling,bl55028
    then:
      properties:
        clocks: false
        nxp,subaddresses: false

unevaluatedProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display@38 {
            compatible = "nxp,pca85276";
            reg = <0x38>;
            label = "dash";
            nxp,subaddresses = <0 1>;

            digits {
                #address-cells = <1>;
                #size-cells = <0>;
                label = "speed";

                digit@0 {
                    reg = <0>;
                    segments = <0 0>, <1 0>, <2 0>, <3 1>, <2 1>, <0 1>, <1 1>;
                    point = <3 0>;
                };
            };

            leds {
                #address-cells = <2>;
                #size-cells = <0>;

                led@0,14 {
                    reg = <0 20>, <1 20>, <2 20>;
                    function = "battery";
                };
            };
        };
    };
