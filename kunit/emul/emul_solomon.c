// SPDX-License-Identifier: GPL-2.0
/*
 * Power, reset and the command decoder of a Solomon controller.
 */

#include "emul_solomon.h"

enum { SOLOMON_LOGIC, SOLOMON_VCC };

void solomon_init(struct emul_chip *base, const struct solomon_type *type)
{
	struct device_node *node = base->dev->of_node;
	struct solomon *chip = to_solomon(base);

	chip->type = type;
	chip->glass = type->glass;
	chip->glass_column = type->glass_column;
	of_property_read_u32(node, "glass-column", &chip->glass_column);
	of_property_read_u32(node, "glass-row", &chip->glass_row);
	of_property_read_u32(node, "glass-com-offset", &chip->glass.offset);
	chip->glass.reversed ^= of_property_read_bool(node, "glass-other-scan");
	chip->glass.split ^= of_property_read_bool(node, "glass-other-split");
	chip->glass.sides_swapped ^= of_property_read_bool(node, "glass-other-sides");
	chip->glass.mirrored ^= of_property_read_bool(node, "glass-other-mirror");
	chip->glass_bgr = of_property_read_bool(node, "glass-bgr");
}

void solomon_reset_registers(struct solomon *chip)
{
	for (const struct solomon_opcode *op = chip->type->opcodes; op->last; op++)
		memcpy(chip->registers[op->first], op->at_reset, sizeof(op->at_reset));
	memset(chip->register_written, 0, sizeof(chip->register_written));

	chip->on = false;
	chip->locked = false;
	chip->scrolling = false;
	chip->output = SOLOMON_RAM;
	chip->start_line = 0;
	chip->pending = NULL;
	chip->writing = false;
	chip->pixel_len = 0;
	chip->columns = (struct solomon_span){ .last = chip->type->columns - 1 };
	chip->rows = (struct solomon_span){
		.last = chip->type->rows / (chip->type->parameters_are_commands ? 8 : 1) - 1
	};
}

static void solomon_spoil_ram(struct solomon *chip)
{
	for (unsigned int y = 0; y < chip->type->rows; y++) {
		for (unsigned int x = 0; x < chip->type->columns; x++) {
			u32 noise = emul_noise(&chip->base);
			const u8 cell[4] = { noise >> 18 & 63, noise >> 12 & 63, noise >> 6 & 63 };

			memcpy(chip->ram[y][x], cell, sizeof(cell));
		}
	}
}

/* No datasheet says that RAM outlives a reset. */
void solomon_reset(struct emul_chip *base)
{
	solomon_reset_registers(to_solomon(base));
	solomon_spoil_ram(to_solomon(base));
}

/* As static might leave it: lit or not, perhaps locked, perhaps waiting for parameters */
void solomon_scramble(struct emul_chip *base)
{
	struct solomon *chip = to_solomon(base);
	const struct solomon_opcode *op;

	solomon_spoil_ram(chip);
	for (op = chip->type->opcodes; op->last; op++) {
		for (int i = 0; i < ARRAY_SIZE(op->max); i++)
			chip->registers[op->first][i] = emul_noise(base) % (op->max[i] + 1);
		if (op->count && op->count < 8 && emul_noise(base) % 8 == 0) {
			chip->pending = op;
			chip->command[0] = op->first;
			chip->command_len = 1;
		}
	}

	chip->on = chip->base.rails[SOLOMON_VCC].high && emul_noise(base) % 2;
	chip->locked = emul_noise(base) % 2;
	chip->scrolling = emul_noise(base) % 2;
	chip->output = emul_noise(base) % 4;
	chip->start_line = emul_noise(base) % chip->type->rows;
}

static u64 solomon_reset_began(struct solomon *chip)
{
	u64 powered = chip->base.rails[SOLOMON_LOGIC].since;

	return max(chip->base.reset.since, powered);
}

static void solomon_vcc_changed(struct solomon *chip)
{
	struct emul_chip *base = &chip->base;

	if (!emul_level_is_bound(&base->rails[SOLOMON_VCC]))
		return;

	if (!base->rails[SOLOMON_VCC].high) {
		if (chip->on)
			emul_violate(base, EMUL_SUPPLY_ORDER, "VCC off under a lit display");
	} else if (!base->rails[SOLOMON_LOGIC].high) {
		emul_violate(base, EMUL_SUPPLY_ORDER, "VCC before the logic supply");
	} else if (emul_level_is_bound(&base->reset) && !base->reset.high) {
		emul_require_delay(base, solomon_reset_began(chip), chip->type->reset_ns,
				   "reset to VCC");
	} else if (emul_level_is_bound(&base->reset) && !chip->was_reset) {
		emul_violate(base, EMUL_SUPPLY_ORDER, "VCC before any reset");
	}
}

void solomon_rail_changed(struct emul_chip *base, unsigned int rail)
{
	struct emul_level *logic = &base->rails[SOLOMON_LOGIC], *vcc = &base->rails[SOLOMON_VCC];
	struct solomon *chip = to_solomon(base);

	if (rail == SOLOMON_VCC) {
		solomon_vcc_changed(chip);
		return;
	}

	chip->was_reset = false;
	if (logic->high || !emul_level_is_bound(logic))
		return;

	if (emul_level_is_bound(vcc) && vcc->high)
		emul_violate(base, EMUL_SUPPLY_ORDER, "the logic supply off before VCC");
	else if (emul_level_is_bound(vcc))
		emul_require_delay(base, vcc->since, chip->type->discharge_ns, "tOFF");
	if (emul_level_is_bound(&base->reset) && base->reset.high)
		emul_violate(base, EMUL_SUPPLY_ORDER, "RES# left high without a supply");
}

void solomon_reset_changed(struct emul_chip *base)
{
	struct emul_level *logic = &base->rails[SOLOMON_LOGIC];
	struct solomon *chip = to_solomon(base);

	if (!base->reset.high || !emul_level_is_bound(&base->reset))
		return;

	if (!logic->high) {
		emul_violate(base, EMUL_SUPPLY_ORDER, "RES# high without a supply");
		return;
	}

	emul_require_delay(base, base->reset.since, chip->type->reset_ns, "reset pulse");
	emul_require_delay(base, logic->since, chip->type->supply_ns + chip->type->reset_ns,
			   "supply to the end of reset");
	chip->was_reset = true;
}

bool solomon_set_span(struct solomon_span *span, const u8 *parameters, unsigned int size)
{
	span->first = parameters[0] % size;
	span->last = parameters[1] % size;
	span->at = span->first;
	span->set = true;

	return parameters[0] <= parameters[1];
}

static bool solomon_step(struct solomon_span *span)
{
	bool wraps = span->at >= span->last;

	span->at = wraps ? span->first : span->at + 1;

	return wraps;
}

void solomon_advance(struct solomon *chip, bool rows_first)
{
	if (solomon_step(rows_first ? &chip->rows : &chip->columns))
		solomon_step(rows_first ? &chip->columns : &chip->rows);
}

void solomon_store(struct solomon *chip, unsigned int row, bool mirrored, u8 a, u8 b, u8 c)
{
	unsigned int column = chip->columns.at;
	u8 *cell = chip->ram[row][mirrored ? chip->type->columns - 1 - column : column];

	cell[0] = a;
	cell[1] = b;
	cell[2] = c;
	cell[3] = true;
}

bool solomon_rises(const u8 *table, unsigned int count, u8 max)
{
	for (unsigned int i = 1; i < count; i++)
		if (table[i] <= table[i - 1])
			return false;

	return table[count - 1] <= max;
}

static void solomon_display_on(struct solomon *chip)
{
	chip->base.excused = 0;
	if (!chip->base.rails[SOLOMON_VCC].high)
		emul_violate(&chip->base, EMUL_SUPPLY_ORDER, "display on without VCC");
	if (solomon_shows_unwritten_ram(chip))
		emul_violate(&chip->base, EMUL_UNWRITTEN, "display on over unwritten RAM");
	chip->on = true;
}

static void solomon_execute(struct solomon *chip)
{
	const struct solomon_opcode *op = chip->pending;
	const u8 opcode = chip->command[0], *parameters = chip->command + 1;
	bool valid = true;

	chip->pending = NULL;
	if (chip->locked && opcode != 0xfd)
		return;

	emul_log(&chip->base, "command %*ph", (int)chip->command_len, chip->command);
	for (int i = 0; i < op->count && i < ARRAY_SIZE(op->max); i++) {
		valid &= parameters[i] <= op->max[i];
		chip->registers[opcode][i] = parameters[i];
	}
	chip->register_written[opcode] = true;

	if (opcode == 0xfd) {
		valid = parameters[0] == 0x12 || parameters[0] == 0x16;
		chip->locked = parameters[0] == 0x16;
	} else if (opcode == 0xae) {
		chip->on = false;
	} else if (opcode == 0xaf) {
		solomon_display_on(chip);
	} else {
		valid &= chip->type->execute(chip, opcode, parameters);
	}

	if (!valid)
		emul_violate(&chip->base, EMUL_RANGE, "%*ph",
			     (int)chip->command_len, chip->command);
	if (chip->on)
		chip->type->check_display_on(chip);
}

static void solomon_begin(struct solomon *chip, u8 opcode)
{
	const struct solomon_opcode *op = chip->type->opcodes;

	if (chip->pending)
		emul_violate(&chip->base, EMUL_COUNT, "%02x with %u parameters",
			     chip->command[0], chip->command_len - 1);
	if (chip->pixel_len)
		emul_violate(&chip->base, EMUL_COUNT, "a pixel cut short");
	emul_opcode_done(&chip->base);

	while (op->last && (opcode < op->first || opcode > op->last))
		op++;
	if (!op->last)
		emul_violate(&chip->base, EMUL_OPCODE, "%02x", opcode);

	chip->pending = op->last ? op : NULL;
	chip->command_len = 0;
	chip->pixel_len = 0;
	chip->writing = false;
}

static void solomon_data(struct solomon *chip, u16 word)
{
	if (chip->pending) {
		emul_violate(&chip->base, EMUL_COUNT, "data while %02x waits for parameters",
			     chip->command[0]);
	} else if (chip->locked) {
		return;
	} else if (chip->scrolling) {
		emul_violate(&chip->base, EMUL_STATE, "a write to RAM while it scrolls");
	} else if (chip->writing || chip->type->parameters_are_commands) {
		chip->type->write_ram(chip, word);
	} else {
		emul_violate(&chip->base, EMUL_COUNT, "data that %02x does not take",
			     chip->command[0]);
	}
}

void solomon_cycle(struct emul_chip *base, bool data, u16 word)
{
	struct solomon *chip = to_solomon(base);
	bool parameter = chip->pending && data != chip->type->parameters_are_commands;

	if (!emul_listening(base))
		return;

	if (data && !parameter) {
		solomon_data(chip, word);
		return;
	}

	emul_require_delay(base, base->rails[SOLOMON_LOGIC].since, chip->type->ready_ns,
			   "supply to the first command");
	if (word > U8_MAX)
		emul_violate(base, EMUL_RANGE, "D15 to D8 are not low in %04x", word);
	if (!parameter)
		solomon_begin(chip, word);

	chip->command[chip->command_len++] = word;
	if (chip->pending && chip->command_len > chip->pending->count)
		solomon_execute(chip);
}

void solomon_show(struct emul_chip *base, struct seq_file *m)
{
	struct solomon *chip = to_solomon(base);

	seq_printf(m, "on %d\n", chip->on);
	for (const struct solomon_opcode *op = chip->type->opcodes; op->last; op++)
		if (op->count)
			seq_printf(m, "register %02x %*ph\n", op->first, min_t(int, op->count, 3),
				   chip->registers[op->first]);
}
