# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/segment-lcd.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of segment LCD controllers and their panels

maintainers:
  - The seglcd authors <seglcd@example.org>

description: |
  Describes how an LCD panel (the glass) is wired to its controller, and how the
  controller drives it.

  An element is one area of the glass that can be lit. It lies where a backplane
  (COM) crosses a SEG output of the controller, and is given as the pair
  <COM SEG>. Both numbers count from 0.

  Elements form the segments, decimal points and colons of digits, as well as
  signs, symbols, icons and bar graphs. An element can be used only once, with
  these exceptions:
  - The parts of one digit may share an element.
  - A plus sign may include the element of its line's minus sign.
  - A symbol may share elements with other symbols and with LEDs.

select: false

properties:
  label:
    description: The name of the display. The names of its LEDs start with it.

  clocks:
    description: An external clock, used instead of the internal oscillator.
    maxItems: 1

  vdd-supply:
    description: The controller's logic supply.

  vlcd-supply:
    description: The supply of the LCD drive voltage.

  backlight:
    description: A backlight that is switched on and off with the display.
    $ref: /schemas/types.yaml#/definitions/phandle

  default-state:
    description:
      Keep the picture and the settings that the boot loader left in the
      controller, until the first change to the display.
    $ref: /schemas/types.yaml#/definitions/string
    const: keep

  retain-state-suspended:
    description:
      Keep the glass lit while the system sleeps. The supplies and any external
      clock must stay on during sleep.
    type: boolean

  retain-state-shutdown:
    description:
      Keep the glass lit at reboot, halt and power-off. The supplies and any
      external clock must stay on.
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
      The bias ratio, as 2 for 1/2 bias, 3 for 1/3 bias or 4 for 1/4 bias. The
      default is the highest divisor that the controller supports.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [2, 3, 4]

  leds:
    description:
      Elements that are controlled as LEDs. Each child is an icon, a bar graph
      or a needle.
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
              The LED's elements. An icon has one element. A bar graph has
              several, listed from the lowest level to the highest, and its
              brightness is the number of lit elements.
            minItems: 1
            maxItems: 5120

          needle:
            description:
              Brightness n lights only the nth element, instead of the first n
              elements.
            type: boolean

          linked:
            description:
              All the elements form one icon, and light together at any
              brightness above 0. The default max-brightness is then 1.
            type: boolean

        required:
          - reg

        not:
          required: [linked, needle]

    required:
      - '#address-cells'
      - '#size-cells'

patternProperties:
  '^digits(-[0-9]+)?$':
    description:
      A line, which is a row of digits. Several lines are ordered by the number
      N in their node names, digits-N.
    type: object
    additionalProperties: false

    properties:
      '#address-cells':
        const: 1

      '#size-cells':
        const: 0

      label: true

      minus:
        description: The element of a minus sign before the first digit.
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
          The element of a plus sign before the first digit, or the elements of
          its two bars. The horizontal bar may also be the minus element.
        $ref: /schemas/types.yaml#/definitions/uint32-matrix
        minItems: 1
        maxItems: 2
        items:
          items:
            - description: COM
              maximum: 7
            - description: SEG
              maximum: 639

      point:
        description: The element of a decimal point before the first digit.
        $ref: /schemas/types.yaml#/definitions/uint32-matrix
        maxItems: 1
        items:
          items:
            - description: COM
              maximum: 7
            - description: SEG
              maximum: 639

      half-step:
        description: An element that is printed as ".5" after the last digit.
        $ref: /schemas/types.yaml#/definitions/uint32-matrix
        maxItems: 1
        items:
          items:
            - description: COM
              maximum: 7
            - description: SEG
              maximum: 639

      align:
        description: The alignment of text that is shorter than the line.
        $ref: /schemas/types.yaml#/definitions/string
        enum: [left, right]
        default: left

      overflow:
        description:
          What happens to text that is too long for the line. With "scroll" it
          scrolls repeatedly, and with "once" it scrolls once. With "round", a
          number is rounded to fit, and any other text scrolls.
        $ref: /schemas/types.yaml#/definitions/string
        enum: [scroll, once, round]
        default: scroll

      default-text:
        description: The text that the line shows until the first write.
        $ref: /schemas/types.yaml#/definitions/string

    patternProperties:
      '^symbol-':
        description:
          A symbol, which is a word or unit that is printed beside the digits,
          such as kWh. The symbol is lit when the line's text has that word before
          or after a number. Symbols may share elements with each other and with
          LEDs, but not with any other part of a line. The node name must not end
          in a standard property unit suffix such as -percent, because the schema
          tools would then treat the node as a property.
        type: object
        additionalProperties: false

        properties:
          text:
            description:
              The spellings that light the symbol, in ASCII. They are
              case-sensitive, and spaces are ignored. Write "deg" for a degree
              sign, "Ohm" for an omega, "u" for a micro sign, "EUR" for a euro
              sign, "GBP" for a pound sign, and a normal numeral for a
              superscript. The symbols of one line may have 256 spellings in
              total, which must all differ.
            $ref: /schemas/types.yaml#/definitions/string-array
            minItems: 1
            maxItems: 256
            items:
              pattern: '^(?! *$)[ -~]{1,32}$'

          segments:
            description: The elements that make up the symbol.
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
            description:
              The digit's position in the line. The leftmost digit is 0, and the
              positions must have no gaps.
            items:
              - maximum: 255

          segments:
            description: |
              The element of each segment, or <0xff 0xff> for a segment that the
              digit lacks. All digits of a line must list the same number of
              segments, in one of these orders:

                 7 segments: a b c d e f g
                14 segments: a b c d e f g1 g2 h i j k l m
                16 segments: a1 a2 b c d1 d2 e f g1 g2 h i j k l m

                 --a--     ---a---     -a1-a2-
                 f   b     f h i j b   f h i j b
                 --g--     -g1-g2-     -g1-g2-
                 e   c     e k l m c   e k l m c
                 --d--     ---d---     -d1-d2-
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
            description:
              The colon to the right of the digit. Give two elements if its dots
              are wired separately.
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

# Each controller's own schema rejects unknown properties, with unevaluatedProperties.
additionalProperties: true
