# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/solomon,spd0301.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: USMP-P005-072032 OLED module, on a Solomon SPD0301

maintainers:
  - oled-drm maintainers <maintainers@oled-drm.invalid>

description:
  A white 72x32 passive-matrix module on 4-wire SPI, in mode 0 or 3. Its
  datasheet has no init and no map of the glass, so every default below is a
  guess.

allOf:
  - $ref: solomon,pmoled-common.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

properties:
  compatible:
    items:
      - enum:
          - usmp,p005-072032
      - const: solomon,spd0301

  reg:
    maxItems: 1

  spi-max-frequency:
    maximum: 10000000

  spi-cpha: true
  spi-cpol: true
  data-gpios: false
  reg-names: false

  vdd-supply:
    description:
      Logic supply, 1.7 to 1.9 V or 2.7 to 3.3 V. The controller must be told
      which; it is taken to be the higher unless the supply says otherwise.

  vcc-supply:
    description: Panel supply, 11.5 to 12.5 V.

  reset-assert-us:
    minimum: 3
    default: 3

  solomon,col-offset:
    maximum: 56
    default: 28

  solomon,page-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: First page of RAM, of eight rows, that the picture is put in.
    maximum: 4
    default: 0

  solomon,com-offset:
    maximum: 63

  solomon,com-seq:
    type: boolean
    description: The rows are bonded in sequence, and not to alternate sides.

  solomon,com-lrremap:
    type: boolean
    description: The two sides' COM pins are swapped.

  solomon,segment-no-remap:
    type: boolean
    description: Column 0 drives SEG0.

  solomon,dclk-div:
    maximum: 16
    default: 2

  solomon,dclk-frq:
    default: 8

  solomon,prechargep1:
    default: 2

  solomon,prechargep2:
    default: 2

  solomon,vcomh:
    maximum: 15
    default: 13

required:
  - compatible
  - reg
  - dc-gpios

dependencies:
  spi-cpha: [spi-cpol]
  spi-cpol: [spi-cpha]

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@0 {
            compatible = "usmp,p005-072032", "solomon,spd0301";
            reg = <0>;
            spi-max-frequency = <10000000>;
            dc-gpios = <&gpio 24 GPIO_ACTIVE_HIGH>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
            vdd-supply = <&reg_3v3>;
            vcc-supply = <&reg_12v>;
            solomon,col-offset = <30>;
        };
    };
