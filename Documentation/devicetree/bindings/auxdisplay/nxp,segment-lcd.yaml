# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/nxp,segment-lcd.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of NXP segment LCD controllers

maintainers:
  - The seglcd authors <seglcd@example.org>

select: false

properties:
  reset-gpios:
    maxItems: 1

  nxp,backplanes:
    description: Use backplanes instead. If both are set, nxp,backplanes applies.
    deprecated: true
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 4

  nxp,bias-divisor:
    description: Use bias-divisor instead. If both are set, nxp,bias-divisor applies.
    deprecated: true
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [2, 3]

allOf:
  - $ref: segment-lcd-4com.yaml#

additionalProperties: true
