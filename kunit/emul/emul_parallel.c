// SPDX-License-Identifier: GPL-2.0
/*
 * The pins of an 8080 or 6800 bus, and their timing, which is the same in the
 * SSD1353 and SSD1357 datasheets but for the longer address setup taken here.
 */

#include <linux/ktime.h>

#include "emul.h"

#define EMUL_CYCLE_NS		300
#define EMUL_STROBE_NS		60
#define EMUL_DATA_SETUP_NS	40
#define EMUL_DATA_HOLD_NS	7
#define EMUL_ADDRESS_SETUP_NS	24
#define EMUL_SELECT_HOLD_NS	20

int emul_parallel_init(struct emul_chip *chip)
{
	static const char *const names[EMUL_CONTROL_PINS] = {
		"pin-dc", "pin-cs", "pin-wr", "pin-rd", "pin-e", "pin-rw",
	};
	struct emul_parallel *bus = &chip->parallel;
	int ret = 0;

	bus->width = 8;
	of_property_read_u32(chip->dev->of_node, "bus-width", &bus->width);

	for (int i = 0; i < EMUL_CONTROL_PINS && !ret; i++)
		ret = emul_pin_get(chip->dev, names[i], 0, &bus->control[i]);
	for (int i = 0; i < ARRAY_SIZE(bus->data) && !ret; i++)
		ret = emul_pin_get(chip->dev, "pins-data", i, &bus->data[i]);

	return ret;
}

static void emul_require(struct emul_chip *chip, u64 now, u64 since, u64 ns, const char *what)
{
	if (chip->model->cycle && since && now - since < ns)
		emul_violate(chip, EMUL_BUS_TIMING, "%s: %llu ns of %llu", what, now - since, ns);
}

static void emul_strobe_begins(struct emul_chip *chip, u64 now)
{
	struct emul_parallel *bus = &chip->parallel;

	emul_require(chip, now, bus->strobe_began, EMUL_CYCLE_NS, "cycle");
	emul_require(chip, now, bus->strobe_ended, EMUL_STROBE_NS, "strobe inactive");
	emul_require(chip, now, bus->dc_changed, EMUL_ADDRESS_SETUP_NS, "address setup");
	bus->strobe_began = now;
}

static void emul_strobe_ends(struct emul_chip *chip, u64 now)
{
	struct emul_parallel *bus = &chip->parallel;

	emul_require(chip, now, bus->strobe_began, EMUL_STROBE_NS, "strobe active");
	emul_require(chip, now, bus->word_changed, EMUL_DATA_SETUP_NS, "data setup");
	if (!emul_pin_level(&bus->control[EMUL_RD], true) ||
	    emul_pin_level(&bus->control[EMUL_RW], false))
		emul_violate(chip, EMUL_BUS_TIMING, "a write while the chip drives the bus");

	bus->strobe_ended = now;
	chip->cycles++;
	chip->bytes += bus->width / BITS_PER_BYTE;
	if (chip->model->cycle)
		chip->model->cycle(chip, bus->dc, bus->word);
}

void emul_parallel_sample(struct emul_chip *chip)
{
	struct emul_parallel *bus = &chip->parallel;
	bool selected, strobe, dc;
	u16 word = 0;
	u64 now;

	if (!bus->data[0].port)
		return;

	now = ktime_get_ns();
	for (unsigned int i = 0; i < bus->width; i++)
		word |= emul_pin_level(&bus->data[i], false) << i;
	dc = emul_pin_level(&bus->control[EMUL_DC], false);
	selected = !emul_pin_level(&bus->control[EMUL_CS], bus->control[EMUL_CS].port);
	/* Raising CS# under an active strobe latches a word too. */
	strobe = selected && (!emul_pin_level(&bus->control[EMUL_WR], true) ||
			      emul_pin_level(&bus->control[EMUL_E], false));

	if (bus->strobe && !strobe)
		emul_strobe_ends(chip, now);

	if (word != bus->word) {
		emul_require(chip, now, bus->strobe_ended, EMUL_DATA_HOLD_NS, "data hold");
		bus->word_changed = now;
	}
	if (dc != bus->dc) {
		if (bus->strobe && strobe)
			emul_violate(chip, EMUL_BUS_TIMING, "D/C moved within a cycle");
		bus->dc_changed = now;
	}
	if (bus->selected && !selected && !bus->strobe)
		emul_require(chip, now, bus->strobe_ended, EMUL_SELECT_HOLD_NS, "CS# hold");
	if (selected && !bus->selected) {
		chip->transfers++;
		if (chip->fail_after)
			chip->fail_after--;
	}

	if (strobe && !bus->strobe)
		emul_strobe_begins(chip, now);

	bus->selected = selected;
	bus->strobe = strobe;
	bus->dc = dc;
	bus->word = word;
}

/*
 * Count a call into a GPIO chip, and say whether it is to fail. A transfer here
 * is one selection of the chip, and the cut is counted in calls.
 */
int emul_parallel_call(struct emul_chip *chip, const struct emul_port *port)
{
	struct emul_parallel *bus = &chip->parallel;

	if (!bus->data[0].port ||
	    (port != bus->data[0].port && port != bus->data[bus->width - 1].port))
		return 0;

	chip->gpio_calls++;
	if (!chip->fail_count || chip->fail_after)
		return 0;
	if (chip->fail_cut) {
		chip->fail_cut--;
		return 0;
	}

	chip->fail_count--;
	emul_chip_fault(chip);

	return -EIO;
}
