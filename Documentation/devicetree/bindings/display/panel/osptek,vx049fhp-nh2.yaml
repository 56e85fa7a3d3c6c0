# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/osptek,vx049fhp-nh2.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Osptek VX049FHP-NH2 micro-OLED panel

maintainers:
  - oled-drm maintainers <maintainers@oled-drm.invalid>

description:
  A 0.49" 1920x1080 panel on two to four DSI lanes, in video mode. With IM0 low
  it takes commands over DSI, and is a child of its host. With IM0 high it takes
  them over I2C at up to 400 kHz; it is then a child of that bus, and its port
  leads to the host.

# The port of panel-common.yaml would not allow data-lanes.
allOf:
  - if:
      properties:
        reg:
          items:
            - minimum: 0x4c
    then:
      required:
        - port

properties:
  compatible:
    const: osptek,vx049fhp-nh2

  reg:
    description:
      The virtual channel; or on I2C 0x4c for the left eye, 0x4d for the right,
      or 0x4e, at which either answers.
    items:
      - enum: [0, 1, 2, 3, 0x4c, 0x4d, 0x4e]

  vddi-supply:
    description: I/O supply, 1.65 to 1.95 V. It comes up first.

  avdd-supply:
    description: Positive supply, 5.4 to 5.6 V. It comes up second.

  avee-supply:
    description: Negative supply, -5.9 to -6.1 V. It comes up last.

  reset-gpios:
    maxItems: 1
    description: RESX, active low, at the level of vddi-supply. It cannot be shared.

  reset-assert-us:
    description: From the last supply to the end of reset.
    minimum: 1000
    maximum: 1000000
    default: 1000

  reset-deassert-us:
    description: From the end of reset to the first command.
    minimum: 20000
    maximum: 1000000
    default: 20000

  ocp-gpios:
    maxItems: 1
    description: OCP_OUT, active on over-current. The line must be able to interrupt.

  '#cooling-cells':
    description: Each of the states 1 to 7 takes an eighth off the highest brightness.
    const: 2

  firmware-name:
    maxItems: 1
    description: The vendor's init, in the file format of panel-mipi-dbi.

  osptek,right-eye:
    type: boolean
    description: RL_SEL is strapped high.

  osptek,max-lane-mbps:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The most that a mode may need of each lane, for hosts that drive the link
      faster than the mode asks.
    minimum: 334
    maximum: 1000
    default: 1000

  osptek,active-area-offset:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description: Place of the picture in the 1944x1104 array, to align it with the optics.
    items:
      - description: Steps of 1.5 pixels across
        maximum: 16
      - description: Steps of 2 pixels down
        maximum: 12

  osptek,dsc-slice-size:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      Turns on Display Stream Compression at 3:1. The datasheet does not give
      the size that its decoder takes.
    items:
      - description: Width
        enum: [480, 640, 960, 1920]
      - description: Height, which must divide 1080
        minimum: 8
        maximum: 1080

  panel-timing:
    $ref: panel-timing.yaml#
    description:
      Replaces the built-in modes. It must be 1920x1080, 1440x810, 1280x720 or
      960x540, at 25 to 60 Hz, with 334 to 1000 Mb/s on each lane.

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    unevaluatedProperties: false

    properties:
      endpoint:
        $ref: /schemas/media/video-interfaces.yaml#
        unevaluatedProperties: false

        properties:
          data-lanes:
            description: Four are used if this is left out.
            minItems: 2
            maxItems: 4

  flip-horizontal:
    type: boolean
    description: Mirror the picture from left to right.

  flip-vertical:
    type: boolean
    description: Mirror the picture from top to bottom.

  rotation:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: How the panel is mounted, as in panel-common.yaml.
    enum: [0, 90, 180, 270]

required:
  - compatible
  - reg
  - reset-gpios

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    dsi {
        #address-cells = <1>;
        #size-cells = <0>;

        panel@0 {
            compatible = "osptek,vx049fhp-nh2";
            reg = <0>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
            vddi-supply = <&reg_1v8>;
            avdd-supply = <&reg_avdd>;
            avee-supply = <&reg_avee>;
            #cooling-cells = <2>;

            port {
                endpoint {
                    data-lanes = <1 2>;
                    remote-endpoint = <&dsi_out>;
                };
            };
        };
    };

  - |
    #include <dt-bindings/gpio/gpio.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        panel@4d {
            compatible = "osptek,vx049fhp-nh2";
            reg = <0x4d>;
            reset-gpios = <&gpio 26 GPIO_ACTIVE_LOW>;
            osptek,right-eye;
            osptek,active-area-offset = <8 6>;

            port {
                endpoint {
                    remote-endpoint = <&dsi1_out>;
                };
            };
        };
    };
