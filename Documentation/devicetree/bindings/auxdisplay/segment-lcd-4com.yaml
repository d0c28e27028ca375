# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/segment-lcd-4com.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Segment LCD controllers with up to four backplanes

maintainers:
  - The seglcd authors <seglcd@example.org>

description:
  Additional limits for controllers that have the backplanes COM 0 to 3 and
  support 1/2 or 1/3 bias. segment-lcd.yaml describes the properties themselves.

select: false

$defs:
  elements:
    items:
      items:
        - description: COM, or 0xff for a segment that a digit lacks
          enum: [0, 1, 2, 3, 0xff]
        - description: SEG

properties:
  backplanes:
    maximum: 4

  bias-divisor:
    enum: [2, 3]
    default: 3

  leds:
    type: object
    additionalProperties: false

    properties:
      '#address-cells': true
      '#size-cells': true

    patternProperties:
      '^led@[0-3],[0-9a-f]+$':
        type: object
        additionalProperties: true

        properties:
          reg:
            minItems: 1
            maxItems: 2560

patternProperties:
  '^digits(-[0-9]+)?$':
    type: object
    additionalProperties: true

    properties:
      minus:
        $ref: '#/$defs/elements'

      plus:
        $ref: '#/$defs/elements'

      point:
        $ref: '#/$defs/elements'

      half-step:
        $ref: '#/$defs/elements'

    patternProperties:
      '^symbol-':
        type: object
        additionalProperties: true

        properties:
          segments:
            $ref: '#/$defs/elements'

      '^digit@[0-9a-f]+$':
        type: object
        additionalProperties: true

        properties:
          segments:
            $ref: '#/$defs/elements'

          point:
            $ref: '#/$defs/elements'

          colon:
            $ref: '#/$defs/elements'

allOf:
  - $ref: segment-lcd.yaml#

additionalProperties: true
