# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/auo,h139bln01.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AUO H139BLN01 round AMOLED panel

maintainers:
  - oled-drm maintainers <maintainers@oled-drm.invalid>

description:
  A round 1.39" 400x400 panel on one DSI lane. It runs in command mode with its
  TE pin, unless enforce-video-mode is given. Its gate scan cannot be reversed,
  so there is no flip-vertical.

allOf:
  - $ref: panel-common.yaml#

properties:
  compatible:
    const: auo,h139bln01

  reg:
    maxItems: 1

  vci-supply:
    description:
      Analogue supply, 2.7 to 2.9 V. If neither this nor vddio-supply can be
      switched off, the panel rests in deep standby.

  vddio-supply:
    description: I/O supply, 1.65 to 1.95 V.

  elvdd-supply:
    description: The 4.6 V side of the power IC, which the panel steers over SWIRE.

  elvss-supply:
    description: The -2.4 V side of that IC.

  reset-gpios:
    description: XRES, active low, at the level of vddio-supply. It cannot be shared.

  reset-assert-us:
    description: From the last supply to the end of reset.
    minimum: 5000
    maximum: 1000000
    default: 5000

  reset-deassert-us:
    description: From the end of reset to the first command.
    minimum: 120000
    maximum: 1000000
    default: 120000

  firmware-name:
    maxItems: 1
    description: The vendor's init, in the file format of panel-mipi-dbi.

  panel-timing:
    description: Replaces the built-in mode. It must be 400x400 at 15 to 60 Hz.

  enforce-video-mode: true
  flip-horizontal: true
  port: true
  rotation: true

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
            compatible = "auo,h139bln01";
            reg = <0>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
            vci-supply = <&reg_2v8>;
            vddio-supply = <&reg_1v8>;

            port {
                endpoint {
                    remote-endpoint = <&dsi_out>;
                };
            };
        };
    };
