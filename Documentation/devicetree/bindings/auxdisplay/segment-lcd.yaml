# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/segment-lcd.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Segment LCD glass and how it is driven

maintainers:
  - The seglcd authors <seglcd@example.org>

description: |
  An element is one cell of the glass, where a backplane (COM) crosses a
  segment output (SEG), and is given as the pair <COM SEG>. Elements make up
  the strokes and marks of digits, and icons and bars. Each has one owner, but
  the parts of one digit may share an element.

select: false

properties:
  label:
    description: Names the display, and is the first part of its LEDs' names.

  clocks:
    description: An external clock, used instead of the internal oscillator.
    maxItems: 1

  vdd-supply:
    description: Supply of the logic.

  vlcd-supply:
    description: Supply of the glass.

  backlight:
    description: A backlight that is to be on while the glass is.
    $ref: /schemas/types.yaml#/definitions/phandle

  default-state:
    description:
      Leave the chip as the boot loader left it, until the first change is made.
    $ref: /schemas/types.yaml#/definitions/string
    const: keep

  retain-state-suspended:
    description:
      Keep the glass lit while the system sleeps. The supplies and any external
      clock must go on then.
    type: boolean

  retain-state-shutdown:
    description: The same at reboot, halt and power-off.
    type: boolean

  backplanes:
    description:
      Number of backplanes of the glass; 1 is static drive. The default is the
      highest number that the controller supports.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 8

  bias-divisor:
    description:
      The glass is driven with 1/2, 1/3 or 1/4 bias. The default is the highest
      divisor that the controller supports.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [2, 3, 4]

  leds:
    description: Icons, bars and needles.
    type: object
    additionalProperties: false

    properties:
      '#address-cells':
        const: 2

      '#size-cells':
        const: 0

    patternProperties:
      '^led@[0-7],[0-9a-f]+$':
        $ref: /schemas/leds/common.yaml#
        unevaluatedProperties: false

        properties:
          reg:
            description:
              One element for an icon. Several, from low to high, for a bar,
              whose brightness is the number that are lit.
            minItems: 1
            maxItems: 5120

          needle:
            description: Brightness n lights only the nth element.
            type: boolean

        required:
          - reg

    required:
      - '#address-cells'
      - '#size-cells'

patternProperties:
  '^digits(-[0-9]+)?$':
    description: A line of digits. Lines are in the order of their numbers.
    type: object
    additionalProperties: false

    properties:
      '#address-cells':
        const: 1

      '#size-cells':
        const: 0

      label: true

      minus:
        description: A sign before the first digit.
        $ref: /schemas/types.yaml#/definitions/uint32-matrix
        maxItems: 1
        items:
          items:
            - description: COM
              maximum: 7
            - description: SEG
              maximum: 639

      plus:
        description:
          A plus before the first digit. One of two elements may be the minus.
        $ref: /schemas/types.yaml#/definitions/uint32-matrix
        minItems: 1
        maxItems: 2
        items:
          items:
            - description: COM
              maximum: 7
            - description: SEG
              maximum: 639

      align:
        description: Where text stands that is shorter than the line.
        $ref: /schemas/types.yaml#/definitions/string
        enum: [left, right]
        default: left

      overflow:
        description:
          Text that does not fit scrolls for ever, or once, or if it is a number
          is rounded.
        $ref: /schemas/types.yaml#/definitions/string
        enum: [scroll, once, round]
        default: scroll

      default-text:
        description: What the line shows until it is written to.
        $ref: /schemas/types.yaml#/definitions/string

    patternProperties:
      '^symbol-':
        description:
          A word printed beside the digits, such as a unit. Text that has it
          before or after a number lights it. Symbols may share elements with
          each other and with LEDs, but not with digits or signs. The node's name
          must not end in a unit suffix, such as -percent.
        type: object
        additionalProperties: false

        properties:
          text:
            description:
              Its spellings, in which case matters and spaces do not. A degree
              sign is spelt deg, an omega Ohm, a micro sign u, a raised figure
              as a figure, and the euro and pound signs EUR and GBP. A line may
              have 256 spellings, each of them once.
            $ref: /schemas/types.yaml#/definitions/string-array
            minItems: 1
            maxItems: 256
            items:
              pattern: '^(?! *$)[ -~]{1,32}$'

          segments:
            description: The elements that it lights.
            $ref: /schemas/types.yaml#/definitions/uint32-matrix
            minItems: 1
            maxItems: 64
            items:
              items:
                - description: COM
                  maximum: 7
                - description: SEG
                  maximum: 639

        required:
          - text
          - segments

      '^digit@[0-9a-f]+$':
        type: object
        additionalProperties: false

        properties:
          reg:
            description: Position in the line, from 0 at the left, with no gaps.
            items:
              - maximum: 255

          segments:
            description: |
              The element of each stroke, or <0xff 0xff> for one that the digit
              lacks. All digits of a line have the same number of strokes.

                 7: a b c d e f g                      -a1-a2-
                14: a b c d e f g1 g2 h i j k l m      f h i j b
                16: a1 a2 b c d1 d2, then as 14        -g1-g2-
                                                       e k l m c
                                                       -d1-d2-
            $ref: /schemas/types.yaml#/definitions/uint32-matrix
            minItems: 7
            maxItems: 16
            oneOf:
              - minItems: 7
                maxItems: 7
              - minItems: 14
                maxItems: 14
              - minItems: 16
                maxItems: 16
            items:
              items:
                - description: COM
                  enum: [0, 1, 2, 3, 4, 5, 6, 7, 0xff]
                - description: SEG
                  maximum: 639

          point:
            description: The decimal point to the right of the digit.
            $ref: /schemas/types.yaml#/definitions/uint32-matrix
            maxItems: 1
            items:
              items:
                - description: COM
                  maximum: 7
                - description: SEG
                  maximum: 639

          colon:
            description: The colon to the right of the digit, or its two dots.
            $ref: /schemas/types.yaml#/definitions/uint32-matrix
            minItems: 1
            maxItems: 2
            items:
              items:
                - description: COM
                  maximum: 7
                - description: SEG
                  maximum: 639

        required:
          - reg
          - segments

    required:
      - '#address-cells'
      - '#size-cells'

# The schema of each family closes the node.
additionalProperties: true
