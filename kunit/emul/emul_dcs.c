// SPDX-License-Identifier: GPL-2.0
/*
 * Power, reset and the command decoder of a DSI panel.
 */

#include <linux/ktime.h>

#include "emul_dcs.h"

static int dcs_index(struct dcs *chip, u8 page, u8 opcode)
{
	for (unsigned int i = 0; i < chip->type->register_count; i++)
		if (chip->type->registers[i].page == page &&
		    chip->type->registers[i].opcode == opcode)
			return i;

	return -1;
}

/* Look an opcode up on the page that is open. */
const struct dcs_register *dcs_find(struct dcs *chip, u8 opcode)
{
	int i = dcs_index(chip, chip->page, opcode);

	if (i < 0 && (chip->type->standard_on_every_page || opcode == 0xfe))
		i = dcs_index(chip, DCS_STANDARD, opcode);

	return i < 0 ? NULL : &chip->type->registers[i];
}

const u8 *dcs_value(struct dcs *chip, u8 page, u8 opcode)
{
	return chip->values[dcs_index(chip, page, opcode)];
}

bool dcs_was_written(struct dcs *chip, u8 opcode)
{
	return chip->written[dcs_index(chip, DCS_STANDARD, opcode)];
}

void dcs_reset(struct emul_chip *base)
{
	struct dcs *chip = to_dcs(base);

	for (unsigned int i = 0; i < chip->type->register_count; i++)
		memcpy(chip->values[i], chip->type->registers[i].at_reset, DCS_REGISTER_SIZE);
	memset(chip->written, 0, sizeof(chip->written));
	chip->page = DCS_STANDARD;
	chip->offset = 0;
	chip->awake = false;
	chip->on = false;
	chip->idle = false;
	chip->slept = 0;
}

static void dcs_require_before(struct dcs *chip, const struct emul_level *earlier, bool high,
			       const char *what)
{
	if (!emul_level_is_bound(earlier))
		return;

	if (earlier->high != high)
		emul_violate(&chip->base, EMUL_SUPPLY_ORDER, "%s %s too soon", what,
			     high ? "up" : "down");
	else
		emul_require_delay(&chip->base, earlier->since, chip->type->rail_gap_ns, what);
}

void dcs_rail_changed(struct emul_chip *base, unsigned int rail)
{
	const char *name = base->model->rails[rail];
	struct dcs *chip = to_dcs(base);

	if (rail >= chip->type->ordered_rails || !emul_level_is_bound(&base->rails[rail]))
		return;

	if (base->rails[rail].high) {
		if (rail)
			dcs_require_before(chip, &base->rails[rail - 1], true, name);
		if (emul_level_is_bound(&base->reset) && base->reset.high)
			emul_violate(base, EMUL_SUPPLY_ORDER, "%s up while out of reset", name);
	} else {
		if (rail + 1 < chip->type->ordered_rails)
			dcs_require_before(chip, &base->rails[rail + 1], false, name);
		dcs_require_before(chip, &base->reset, false, name);
	}
}

void dcs_reset_changed(struct emul_chip *base)
{
	struct dcs *chip = to_dcs(base);

	if (!base->reset.high) {
		if (chip->awake)
			emul_violate(base, EMUL_SUPPLY_ORDER, "reset without sleep-in");
		else
			emul_require_delay(base, chip->slept, chip->type->sleep_in_ns,
					   "sleep-in to reset");
		return;
	}

	emul_require_delay(base, base->reset.since, chip->type->reset_ns, "reset pulse");
	for (unsigned int i = 0; i < chip->type->ordered_rails; i++) {
		if (!base->rails[i].high)
			emul_violate(base, EMUL_SUPPLY_ORDER, "out of reset without %s",
				     base->model->rails[i]);
		else if (emul_level_is_bound(&base->rails[i]))
			emul_require_delay(base, base->rails[i].since, chip->type->reset_ns,
					   "supply to the end of reset");
	}
}

bool dcs_ready(struct dcs *chip)
{
	if (!emul_listening(&chip->base))
		return false;

	emul_require_delay(&chip->base, chip->base.reset.since, chip->type->ready_ns,
			   "reset to the first command");

	return true;
}

bool dcs_is_lit(struct dcs *chip)
{
	for (int i = 0; i < EMUL_MAX_RAILS && chip->base.model->rails[i]; i++)
		if (!chip->base.rails[i].high)
			return false;

	return chip->awake && chip->on && chip->base.stream;
}

void dcs_stream_changed(struct emul_chip *base)
{
	if (dcs_is_lit(to_dcs(base)))
		to_dcs(base)->type->check_stream(to_dcs(base), base->stream);
}

static void dcs_standard_command(struct dcs *chip, u8 opcode)
{
	switch (opcode) {
	case 0x10:
		chip->awake = false;
		chip->slept = ktime_get_ns();
		break;
	case 0x11:
		chip->awake = true;
		chip->woke = ktime_get_ns();
		break;
	case 0x28:
		if (chip->on)
			chip->went_dark = ktime_get_ns();
		chip->on = false;
		break;
	case 0x29:
		chip->base.excused = 0;
		if (!chip->awake)
			emul_violate(&chip->base, EMUL_STATE, "display on in sleep");
		chip->on = true;
		dcs_stream_changed(&chip->base);
		break;
	case 0x38 ... 0x39:
		chip->idle = opcode & 1;
		break;
	}
}

void dcs_command(struct dcs *chip, const u8 *bytes, size_t len)
{
	const struct dcs_register *reg = dcs_find(chip, bytes[0]);
	unsigned int offset = chip->offset, index;

	emul_log(&chip->base, "command %*ph", min_t(int, len, 64), bytes);
	chip->offset = 0;

	if (!reg) {
		emul_violate(&chip->base, EMUL_OPCODE, "%02x on page %02x", bytes[0], chip->page);
	} else if (len - 1 != reg->count || offset + reg->count > DCS_REGISTER_SIZE) {
		emul_violate(&chip->base, EMUL_COUNT, "%02x with %zu parameters from %u",
			     bytes[0], len - 1, offset);
	} else {
		index = reg - chip->type->registers;
		memcpy(chip->values[index] + offset, bytes + 1, reg->count);
		chip->written[index] = true;
		if (!chip->type->execute(chip, reg, chip->values[index]))
			emul_violate(&chip->base, EMUL_RANGE, "%*ph", (int)len, bytes);
		if (reg->page == DCS_STANDARD)
			dcs_standard_command(chip, reg->opcode);
	}
	emul_opcode_done(&chip->base);
}

/* Types 05, 15 and 39 carry a command with no, one and several parameters. */
void dcs_packet(struct dcs *chip, u8 type, const u8 *bytes, size_t len)
{
	if (type != 0x05 && type != 0x15 && type != 0x39)
		emul_violate(&chip->base, EMUL_OPCODE, "packet type %02x", type);
	else if ((type == 0x05 && len != 1) || (type == 0x15 && len != 2))
		emul_violate(&chip->base, EMUL_COUNT, "%zu bytes in packet type %02x", len, type);
	else
		dcs_command(chip, bytes, len);
}

int dcs_read(struct emul_chip *base, u8 opcode)
{
	struct dcs *chip = to_dcs(base);

	if (!dcs_ready(chip))
		return -ETIMEDOUT;

	emul_log(base, "read %02x", opcode);
	if (opcode != 0x0a) {
		emul_violate(base, EMUL_OPCODE, "a read of %02x", opcode);
		return -ETIMEDOUT;
	}

	return chip->awake * 0x90 | chip->idle * 0x40 | 0x08 | chip->on * 0x04;
}

void dcs_show(struct emul_chip *base, struct seq_file *m)
{
	struct dcs *chip = to_dcs(base);

	seq_printf(m, "on %d\nawake %d\nidle %d\npage %u\n", chip->on, chip->awake, chip->idle,
		   chip->page);
	if (base->stream)
		seq_printf(m, "lane_kbps %u\nvideo %d\n",
			   base->stream->lane_kbps, base->stream->video);

	for (unsigned int i = 0; i < chip->type->register_count; i++) {
		const struct dcs_register *reg = &chip->type->registers[i];

		if (reg->count)
			seq_printf(m, "register %x %*ph\n", reg->page << 8 | reg->opcode,
				   reg->count, chip->values[i]);
	}
}
