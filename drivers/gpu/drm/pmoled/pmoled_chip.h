/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the core knows of a controller, and of a glass on it.
 */

#ifndef __PMOLED_CHIP_H__
#define __PMOLED_CHIP_H__

#include <drm/drm_init_seq.h>

#include "pmoled_pixels.h"

struct pmoled;

/**
 * enum pmoled_role - when a command of the init may be sent
 * @PMOLED_ALWAYS: at power-up, and again to a lit panel
 * @PMOLED_WHILE_DARK: at power-up only, because it would show on the glass
 * @PMOLED_HELD_BACK: never, because the driver sends it at the right moment
 */
enum pmoled_role {
	PMOLED_ALWAYS,
	PMOLED_WHILE_DARK,
	PMOLED_HELD_BACK,
};

/**
 * enum pmoled_encoding - how a property becomes a register field
 * @PMOLED_NUMBER: as it is
 * @PMOLED_MINUS_ONE: less one
 * @PMOLED_LOG2: as the exponent of a power of two
 * @PMOLED_FLAG_SETS: a flag that sets the field
 * @PMOLED_FLAG_CLEARS: a flag that clears the field
 */
enum pmoled_encoding {
	PMOLED_NUMBER,
	PMOLED_MINUS_ONE,
	PMOLED_LOG2,
	PMOLED_FLAG_SETS,
	PMOLED_FLAG_CLEARS,
};

/**
 * struct pmoled_field - bits of the init that the device tree may override
 * @property: name of the property
 * @opcode: command that holds the field; the default init must have it
 * @byte: 1 for its first parameter, or 0 for bits of the opcode itself
 * @mask: bits of that byte
 * @encoding: how the property is written there
 * @min: lowest value of the property
 * @max: highest value of the property
 */
struct pmoled_field {
	const char *property;
	u8 opcode;
	u8 byte;
	u8 mask;
	enum pmoled_encoding encoding;
	u16 min;
	u16 max;
};

enum pmoled_pattern {
	PMOLED_PATTERN_NONE,
	PMOLED_PATTERN_WHITE,
	PMOLED_PATTERN_INVERTED,
	PMOLED_PATTERNS
};

/**
 * struct pmoled_chip - a controller
 * @logic_supply: name of the supply that comes up first
 * @supply_us: from the logic supply to the reset pulse
 * @reset_us: length of the reset pulse
 * @ready_us: from the logic supply to the first command
 * @discharge_us: from cutting the panel supply to cutting the logic supply
 * @cell: what a cell of RAM holds
 * @columns: width of the RAM
 * @rows: height of the RAM, in cells
 * @cell_bytes: bytes that a cell takes on the bus; if 0, the core uses
 *	1 for black and white and 2 for greys, unless the board pins 1, 2 or 3
 * @window_cycles: bus cycles to open a window
 * @window_writes: bus writes to open and fill a window
 * @parameters_are_commands: parameters are sent with D/C low
 * @display_on: opcode that lights the glass
 * @display_off: opcode that puts the chip to sleep
 * @multiplex: opcode that takes the number of scanned rows, less one
 * @init: default init
 * @fields: overrides, ending with an empty one
 * @role: classify an opcode of the init
 * @begin: make the chip listen, even if it is locked or part way through a command
 * @finish: write the registers that the driver owns, after the init
 * @set_brightness: write a level, from 0 to the glass's maximum
 * @set_pattern: show one of the chip's own patterns, or the RAM
 * @open_window: make ready for the cells of a window, row by row
 * @pack: turn cells into bytes for the bus
 */
struct pmoled_chip {
	const char *logic_supply;
	unsigned int supply_us;
	unsigned int reset_us;
	unsigned int ready_us;
	unsigned int discharge_us;

	enum pmoled_cell cell;
	unsigned int columns;
	unsigned int rows;
	unsigned int cell_bytes;
	unsigned int window_cycles;
	unsigned int window_writes;

	bool parameters_are_commands;
	u8 display_on;
	u8 display_off;
	u8 multiplex;
	const struct drm_init_cmd *init;
	const struct pmoled_field *fields;

	enum pmoled_role (*role)(u8 opcode);
	int (*begin)(struct pmoled *oled);
	int (*finish)(struct pmoled *oled);
	int (*set_brightness)(struct pmoled *oled, unsigned int level);
	int (*set_pattern)(struct pmoled *oled, enum pmoled_pattern pattern);
	int (*open_window)(struct pmoled *oled, const struct drm_rect *window);
	void (*pack)(u8 *bytes, const u16 *cells, unsigned int count, unsigned int cell_bytes);
};

/**
 * struct pmoled_glass - a module
 * @compatible: its first compatible
 * @chip: its controller
 * @buses: PMOLED_BUS_* that its connector offers
 * @width: in pixels
 * @height: in pixels
 * @width_mm: of the active area
 * @height_mm: of the active area
 * @multiplex: rows that the controller scans
 * @column: first column of RAM that is on the glass
 * @white_point: the three currents of a colour glass, at its rated brightness
 * @max_brightness: highest level that its datasheet rates
 * @default_brightness: its datasheet's typical level
 */
struct pmoled_glass {
	const char *compatible;
	const struct pmoled_chip *chip;
	unsigned int buses;
	unsigned int width;
	unsigned int height;
	unsigned int width_mm;
	unsigned int height_mm;
	unsigned int multiplex;
	unsigned int column;
	u8 white_point[3];
	unsigned int max_brightness;
	unsigned int default_brightness;
};

extern const struct pmoled_chip pmoled_spd0301;
extern const struct pmoled_chip pmoled_ssd1353;
extern const struct pmoled_chip pmoled_ssd1357;

#endif
