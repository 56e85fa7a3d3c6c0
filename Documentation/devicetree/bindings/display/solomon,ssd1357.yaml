# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/solomon,ssd1357.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Raystar REX012864U OLED module, on a Solomon SSD1357

maintainers:
  - oled-drm maintainers <maintainers@oled-drm.invalid>

description:
  A white 128x64 passive-matrix module with grey levels. Its straps choose
  4-wire SPI in mode 0 or 3, I2C, or an 8-bit 8080 or 6800 bus. On I2C its
  address is 0x3c, or 0x3d with the D/C# pin high, and the board must keep the
  clock at or below 400 kHz.

allOf:
  - $ref: solomon,pmoled-common.yaml#
  - if:
      required:
        - reg
    then:
      allOf:
        - $ref: /schemas/spi/spi-peripheral-props.yaml#
        - $ref: /schemas/memory-controllers/mc-peripheral-props.yaml#

properties:
  compatible:
    items:
      - enum:
          - raystar,rex012864u
      - const: solomon,ssd1357

  reg:
    minItems: 1
    maxItems: 2

  reg-io-width:
    const: 1

  data-gpios:
    maxItems: 8

  spi-max-frequency:
    maximum: 10000000

  spi-cpha: true
  spi-cpol: true

  vdd-supply:
    description: Logic supply, 2.8 to 3.3 V.

  vcc-supply:
    description: Panel supply, 9.5 to 10.5 V.

  reset-assert-us:
    minimum: 3
    default: 3

  solomon,bytes-per-pixel:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      Pins the form of a pixel on the bus. 1 is black and white, 2 gives 32
      greys, and 3 is the vendor's form for 16 greys. Without it, 1 is used
      while the picture is black and white, and 2 otherwise.
    enum: [1, 2, 3]

  solomon,col-offset:
    const: 0

  solomon,row-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: First row of RAM that is on the glass.
    maximum: 64
    default: 0

  solomon,com-offset:
    maximum: 127

  solomon,com-split:
    type: boolean
    description: The rows are bonded to alternate sides, and not in sequence.

  solomon,segment-no-remap:
    type: boolean
    description: Column 0 drives SEG0.

  solomon,dclk-div:
    enum: [1, 2, 4, 8, 16, 32, 64, 128, 256]
    default: 1

  solomon,dclk-frq:
    default: 2

  solomon,prechargep1:
    default: 15

  solomon,prechargep2:
    default: 15

  solomon,prechargep3:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Clocks of second pre-charge.
    minimum: 1
    maximum: 15
    default: 15

  solomon,precharge-level:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Step of the pre-charge voltage, from 0.10 to 0.51 of VCC.
    maximum: 31
    default: 31

  solomon,vcomh:
    maximum: 7
    default: 7

required:
  - compatible

dependencies:
  spi-cpha: [spi-cpol]
  spi-cpol: [spi-cpha]
  spi-max-frequency: [dc-gpios]

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@0 {
            compatible = "raystar,rex012864u", "solomon,ssd1357";
            reg = <0>;
            spi-max-frequency = <10000000>;
            dc-gpios = <&gpio 24 GPIO_ACTIVE_HIGH>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
            vdd-supply = <&reg_3v3>;
            vcc-supply = <&reg_10v>;
        };
    };

  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display@3c {
            compatible = "raystar,rex012864u", "solomon,ssd1357";
            reg = <0x3c>;
            vcc-supply = <&reg_10v>;
            rotation = <180>;
        };
    };
