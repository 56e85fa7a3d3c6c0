# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/solomon,pmoled-common.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of passive-matrix OLED modules

maintainers:
  - oled-drm maintainers <maintainers@oled-drm.invalid>

description: |
  A module on SPI or I2C is a child of that bus. A parallel bus is either GPIOs
  (data-gpios) or two addresses on a memory controller (reg and reg-names).

  With GPIOs the times below are kept in software. A memory controller must be
  set to keep them: a write cycle of at least 300 ns, the strobe active and
  inactive for 60 ns each, data set up for 40 ns and held for 7 ns, the address
  set up for 24 ns, and chip select held for 20 ns.

properties:
  vcc-supply:
    description: Panel supply. It must float, not be pulled down, when off.

  reset-gpios:
    maxItems: 1
    description:
      RES#, active low. It cannot be shared. Modules on one reset line leave
      this out, and the board holds the line high.

  reset-assert-us:
    description: Length of the reset pulse.
    maximum: 1000000

  reset-deassert-us:
    description: Pause after the reset pulse.
    maximum: 1000000
    default: 0

  dc-gpios:
    maxItems: 1
    description: D/C#, high for data. Modules on one SPI bus may share it.

  data-gpios:
    minItems: 8
    maxItems: 16
    description: The 8 or 16 data lines, D0 first.

  cs-gpios:
    maxItems: 1
    description: CS#, active low, unless it is tied low.

  wr-gpios:
    maxItems: 1
    description: WR#, active low. It selects the 8080 protocol.

  rd-gpios:
    maxItems: 1
    description: RD#, active low, unless it is tied high.

  e-gpios:
    maxItems: 1
    description: E, active high. It selects the 6800 protocol.

  rw-gpios:
    maxItems: 1
    description: R/W#, high for a read, unless it is tied low.

  reg:
    minItems: 1
    maxItems: 2

  reg-names:
    items:
      - const: command
      - const: data

  rotation:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: How the module is mounted. With 90, its right edge is up.
    enum: [0, 90, 180, 270]

  flip-horizontal:
    type: boolean
    description: Mirror the picture along the long side of the glass.

  flip-vertical:
    type: boolean
    description: Mirror the picture along the short side of the glass.

  firmware-name:
    maxItems: 1
    description:
      The vendor's init, in the file format of panel-mipi-dbi. A solomon
      property in the same node overrides the register that it names.

  solomon,col-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: First column of RAM that is on the glass.

  solomon,com-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Rows by which the COM pins are shifted.
    default: 0

  solomon,com-invdir:
    type: boolean
    description: Scan the COM pins against the direction that is assumed for the glass.

  solomon,dclk-div:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Divider of the display clock.
    minimum: 1

  solomon,dclk-frq:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Setting of the oscillator; higher is faster.
    maximum: 15

  solomon,prechargep1:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Register value for phase 1, which discharges the pixel.
    minimum: 1
    maximum: 15

  solomon,prechargep2:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Register value for phase 2, the first pre-charge.
    minimum: 1
    maximum: 15

  solomon,vcomh:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Step of the voltage on rows that are not selected.

dependencies:
  data-gpios: [dc-gpios]
  wr-gpios: [data-gpios]
  e-gpios: [data-gpios]
  cs-gpios: [data-gpios]
  rd-gpios: [wr-gpios]
  rw-gpios: [e-gpios]
  reg-names: [reg]
  reg-io-width: [reg-names]

allOf:
  - if:
      required:
        - data-gpios
    then:
      properties:
        reg: false
      oneOf:
        - required:
            - wr-gpios
        - required:
            - e-gpios
    else:
      required:
        - reg

additionalProperties: true
