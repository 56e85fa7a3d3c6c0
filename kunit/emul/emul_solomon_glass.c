// SPDX-License-Identifier: GPL-2.0
/*
 * What a passive-matrix glass shows. Each of its rows is bonded to one COM pin
 * and each column to one SEG pin, so a wrong setting scrambles it as it would a real one.
 */

#include "emul_solomon.h"

static unsigned int solomon_pin_of_row(const struct solomon_scan *scan, unsigned int pins,
				       unsigned int row)
{
	unsigned int scanned = scan->reversed ? scan->rows - 1 - row : row;
	unsigned int com = (scanned + pins - scan->offset % pins) % pins;
	unsigned int pin = scan->split ? com / 2 + com % 2 * pins / 2 : com;

	return scan->sides_swapped ? (pin + pins / 2) % pins : pin;
}

/* Return the row of RAM behind a row of the glass, or -1 if its pin is not scanned. */
static int solomon_ram_row(struct solomon *chip, unsigned int y)
{
	unsigned int pins = chip->type->rows;
	unsigned int pin = solomon_pin_of_row(&chip->glass, pins, y + chip->glass_row);
	struct solomon_scan scan = { };

	chip->type->read_scan(chip, &scan);
	scan.rows = min(scan.rows, pins);
	for (unsigned int row = 0; row < scan.rows; row++)
		if (solomon_pin_of_row(&scan, pins, row) == pin)
			return (row + chip->start_line + (chip->scrolling ? 5 : 0)) % pins;

	return -1;
}

static const u8 *solomon_cell(struct solomon *chip, unsigned int ram_row, unsigned int x)
{
	unsigned int column = x + chip->glass_column;

	return chip->ram[ram_row][chip->glass.mirrored ? chip->type->columns - 1 - column : column];
}

bool solomon_shows_unwritten_ram(struct solomon *chip)
{
	for (unsigned int y = 0; y < chip->base.model->height; y++) {
		int row = solomon_ram_row(chip, y);

		for (unsigned int x = 0; row >= 0 && x < chip->base.model->width; x++)
			if (!solomon_cell(chip, row, x)[3])
				return true;
	}

	return false;
}

void solomon_render(struct emul_chip *base, u8 *rgb)
{
	struct solomon *chip = to_solomon(base);

	if (!chip->on || !base->rails[1].high || chip->output == SOLOMON_ALL_DARK)
		return;

	for (unsigned int y = 0; y < base->model->height; y++) {
		int row = solomon_ram_row(chip, y);

		for (unsigned int x = 0; row >= 0 && x < base->model->width; x++) {
			const u8 *cell = solomon_cell(chip, row, x);
			u8 outputs[3];

			for (int i = 0; i < 3; i++)
				outputs[i] = chip->output == SOLOMON_ALL_LIT ? 63 :
					     chip->output == SOLOMON_INVERTED ? 63 - cell[i] :
					     cell[i];
			chip->type->light(chip, outputs, &rgb[3 * (y * base->model->width + x)]);
		}
	}
}
