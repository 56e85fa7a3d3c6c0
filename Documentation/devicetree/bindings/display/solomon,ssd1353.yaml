# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/solomon,ssd1353.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Visionox VGM160128A2F02 OLED module, on a Solomon SSD1353

maintainers:
  - oled-drm maintainers <maintainers@oled-drm.invalid>

description:
  A colour 160x128 passive-matrix module. Its straps choose an 8080 or a 6800
  bus, of 8 or 16 bits.

allOf:
  - $ref: solomon,pmoled-common.yaml#
  - if:
      required:
        - reg
    then:
      $ref: /schemas/memory-controllers/mc-peripheral-props.yaml#

properties:
  compatible:
    items:
      - enum:
          - visionox,vgm160128a2f02
      - const: solomon,ssd1353

  reg:
    items:
      - description: Where a write has D/C# low
      - description: Where a write has D/C# high

  reg-io-width:
    enum: [1, 2]
    default: 1

  data-gpios:
    oneOf:
      - minItems: 8
        maxItems: 8
      - minItems: 16
        maxItems: 16

  vci-supply:
    description: Logic supply, 2.8 to 3.3 V.

  vcc-supply:
    description: Panel supply, 16.5 to 17.5 V.

  reset-assert-us:
    minimum: 100
    default: 100

  solomon,col-offset:
    const: 0

  solomon,row-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: First row of RAM that is on the glass.
    maximum: 4
    default: 0

  solomon,com-offset:
    maximum: 131

  solomon,com-seq:
    type: boolean
    description: The rows are bonded in sequence, and not to alternate sides.

  solomon,com-lrremap:
    type: boolean
    description: The two sides' COM pins are swapped.

  solomon,swap-red-blue:
    type: boolean
    description: Output A drives blue, and not red.

  solomon,dclk-div:
    maximum: 16
    default: 1

  solomon,dclk-frq:
    default: 11

  solomon,prechargep1:
    default: 8

  solomon,prechargep2:
    minimum: 2
    default: 3

  solomon,prechargep3:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Clocks of second pre-charge.
    maximum: 15
    default: 3

  solomon,precharge-level:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Step of the pre-charge voltage, from 0.20 to 0.60 of VCC.
    maximum: 31
    default: 31

  solomon,vcomh:
    maximum: 15
    default: 15

required:
  - compatible

dependencies:
  reg: [reg-names]

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    display {
        compatible = "visionox,vgm160128a2f02", "solomon,ssd1353";
        data-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>, <&gpio 6 GPIO_ACTIVE_HIGH>,
                     <&gpio 12 GPIO_ACTIVE_HIGH>, <&gpio 13 GPIO_ACTIVE_HIGH>,
                     <&gpio 16 GPIO_ACTIVE_HIGH>, <&gpio 17 GPIO_ACTIVE_HIGH>,
                     <&gpio 22 GPIO_ACTIVE_HIGH>, <&gpio 23 GPIO_ACTIVE_HIGH>;
        dc-gpios = <&gpio 24 GPIO_ACTIVE_HIGH>;
        reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
        wr-gpios = <&gpio 26 GPIO_ACTIVE_LOW>;
        cs-gpios = <&gpio 27 GPIO_ACTIVE_LOW>;
        vci-supply = <&reg_3v3>;
        vcc-supply = <&reg_17v>;
    };

  - |
    display@60000000 {
        compatible = "visionox,vgm160128a2f02", "solomon,ssd1353";
        reg = <0x60000000 2>, <0x60020000 2>;
        reg-names = "command", "data";
        reg-io-width = <2>;
        vcc-supply = <&reg_17v>;
    };
