// SPDX-License-Identifier: GPL-2.0
/*
 * What every emulated chip has: its wiring, its records and its injected faults.
 */

#include <linux/hrtimer.h>
#include <linux/ktime.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "emul.h"

#define EMUL_TEXT_SIZE		SZ_256K
/* The command that was cut, and the byte that a stuck strobe may latch after it */
#define EMUL_EXCUSED_OPCODES	2

const char *const emul_rule_names[EMUL_RULES] = {
	[EMUL_SUPPLY_ORDER] = "supply-order",
	[EMUL_DELAY] = "delay",
	[EMUL_IN_RESET] = "in-reset",
	[EMUL_UNPOWERED] = "unpowered",
	[EMUL_OPCODE] = "opcode",
	[EMUL_COUNT] = "count",
	[EMUL_RANGE] = "range",
	[EMUL_UNWRITTEN] = "unwritten",
	[EMUL_STATE] = "state",
	[EMUL_RATING] = "rating",
	[EMUL_BUS_TIMING] = "bus-timing",
	[EMUL_BUS_SPEED] = "bus-speed",
	[EMUL_HOST_LIMIT] = "host-limit",
	[EMUL_STREAM] = "stream",
};

static __printf(2, 3) void emul_append(struct emul_text *text, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	text->len += vscnprintf(text->text + text->len, EMUL_TEXT_SIZE - text->len, fmt, args);
	va_end(args);
}

void emul_violate(struct emul_chip *chip, enum emul_rule rule, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	emul_append(&chip->violations, "%s %s: %pV\n", chip->excused ? "fault" : "driver",
		    emul_rule_names[rule], &(struct va_format){ fmt, &args });
	va_end(args);
}

void emul_log(struct emul_chip *chip, const char *fmt, ...)
{
	va_list args;

	if (chip->log.len > EMUL_TEXT_SIZE - SZ_1K)
		return;

	va_start(args, fmt);
	emul_append(&chip->log, "%llu %pV\n", ktime_get_ns(), &(struct va_format){ fmt, &args });
	va_end(args);
}

/* A time of 0 is the distant past. */
void emul_require_delay(struct emul_chip *chip, u64 since, u64 ns, const char *what)
{
	u64 passed = ktime_get_ns() - since;

	if (since && passed < ns)
		emul_violate(chip, EMUL_DELAY, "%s: %llu ns of %llu", what, passed, ns);
}

/* With no slack, so that measured times are the bus's own */
void emul_take_time(unsigned long us)
{
	ktime_t time = ns_to_ktime((u64)us * NSEC_PER_USEC);

	set_current_state(TASK_UNINTERRUPTIBLE);
	schedule_hrtimeout(&time, HRTIMER_MODE_REL);
}

bool emul_listening(struct emul_chip *chip)
{
	if (!chip->rails[0].high)
		emul_violate(chip, EMUL_UNPOWERED, "traffic without %s", chip->model->rails[0]);
	else if (!chip->reset.high)
		emul_violate(chip, EMUL_IN_RESET, "traffic during reset");
	else
		return true;

	return false;
}

void emul_opcode_done(struct emul_chip *chip)
{
	if (chip->excused)
		chip->excused--;
}

u32 emul_noise(struct emul_chip *chip)
{
	chip->noise = chip->noise * 1664525 + 1013904223;

	return chip->noise >> 8;
}

static bool emul_level_moved(struct emul_level *level)
{
	/* An unwired supply or reset line is tied high; an undriven one is low. */
	bool high = emul_pin_level(&level->pin, !level->pin.port);

	if (high == level->high)
		return false;

	level->high = high;

	return true;
}

void emul_chip_sample(struct emul_chip *chip)
{
	const struct emul_model *model = chip->model;

	for (unsigned int i = 0; i < EMUL_MAX_RAILS && model->rails[i]; i++) {
		if (!emul_level_moved(&chip->rails[i]))
			continue;

		emul_log(chip, "%s %d", model->rails[i], chip->rails[i].high);
		model->rail_changed(chip, i);
		chip->rails[i].since = ktime_get_ns();
		if (!i)
			model->reset(chip);
	}

	if (emul_level_moved(&chip->reset)) {
		emul_log(chip, "reset %d", chip->reset.high);
		if (model->reset_changed)
			model->reset_changed(chip);
		chip->reset.since = ktime_get_ns();
		if (!chip->reset.high)
			model->reset(chip);
	}

	emul_parallel_sample(chip);
}

struct emul_chip *emul_chip_on_bus(const struct device_node *bus, u32 address)
{
	struct emul_chip *chip;

	list_for_each_entry(chip, &emul_chips, node)
		if (chip->dsi == bus || (chip->bus == bus && chip->address == address))
			return chip;

	return NULL;
}

void emul_chip_fault(struct emul_chip *chip)
{
	chip->faults++;
	chip->excused = max_t(unsigned int, chip->excused, EMUL_EXCUSED_OPCODES);
	emul_log(chip, "fault");
}

/* Count a transfer. If it is to fail, cut @len to the part that still arrives. */
int emul_chip_transfer(struct emul_chip *chip, size_t *len)
{
	chip->transfers++;
	chip->bytes += *len;

	if (!chip->fail_count)
		return 0;
	if (chip->fail_after) {
		chip->fail_after--;
		return 0;
	}

	chip->fail_count--;
	*len = chip->fail_cut % (*len + 1);

	return -EIO;
}

static int emul_chip_wire(struct emul_chip *chip, struct device *dev)
{
	struct of_phandle_args bus;
	char name[16];
	int ret;

	if (!of_parse_phandle_with_fixed_args(dev->of_node, "bus", 1, 0, &bus)) {
		chip->bus = bus.np;
		chip->address = bus.args[0];
	}
	chip->dsi = of_parse_phandle(dev->of_node, "dsi", 0);
	of_property_read_u32(dev->of_node, "window", &chip->window);

	ret = emul_pin_get(dev, "pin-reset", 0, &chip->reset.pin) ?:
	      emul_pin_get(dev, "pin-ocp", 0, &chip->ocp) ?: emul_parallel_init(chip);
	emul_level_moved(&chip->reset);

	for (int i = 0; i < EMUL_MAX_RAILS && chip->model->rails[i] && !ret; i++) {
		snprintf(name, sizeof(name), "rail-%s", chip->model->rails[i]);
		ret = emul_pin_get(dev, name, 0, &chip->rails[i].pin);
		emul_level_moved(&chip->rails[i]);
	}

	return ret;
}

static void emul_chip_free(void *data)
{
	struct emul_chip *chip = data;

	debugfs_remove_recursive(chip->debugfs);
	scoped_guard(mutex, &emul_lock)
		list_del(&chip->node);
	of_node_put(chip->bus);
	of_node_put(chip->dsi);
	vfree(chip);
}

static int emul_chip_probe(struct platform_device *pdev)
{
	const struct emul_model *model = device_get_match_data(&pdev->dev);
	struct emul_chip *chip = vzalloc(model->size + 2 * EMUL_TEXT_SIZE);
	int ret;

	if (!chip)
		return -ENOMEM;

	INIT_LIST_HEAD(&chip->node);
	platform_set_drvdata(pdev, chip);
	chip->dev = &pdev->dev;
	chip->model = model;
	chip->log.text = (char *)chip + model->size;
	chip->violations.text = chip->log.text + EMUL_TEXT_SIZE;

	ret = devm_add_action_or_reset(&pdev->dev, emul_chip_free, chip) ?:
	      emul_chip_wire(chip, &pdev->dev);
	if (ret)
		return ret;

	if (model->init)
		model->init(chip);
	model->reset(chip);
	emul_control_add(chip);

	guard(mutex)(&emul_lock);
	list_add(&chip->node, &emul_chips);

	return 0;
}

/* Some boards cut even their always-on supplies in suspend. */
static int emul_chip_resume(struct device *dev)
{
	struct emul_chip *chip = dev_get_drvdata(dev);

	guard(mutex)(&emul_lock);
	if (chip->cut_in_suspend)
		chip->model->reset(chip);

	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(emul_chip_pm_ops, NULL, emul_chip_resume);

/* Chips come before their panels, so this is after the driver has had its turn. */
static void emul_chip_shutdown(struct platform_device *pdev)
{
	struct emul_chip *chip = platform_get_drvdata(pdev);
	bool powered = false;

	guard(mutex)(&emul_lock);
	for (int i = 0; i < EMUL_MAX_RAILS; i++)
		powered |= emul_level_is_bound(&chip->rails[i]) && chip->rails[i].high;

	dev_notice(chip->dev, "at shutdown: %s, %s\n", powered ? "powered" : "unpowered",
		   chip->violations.len ? chip->violations.text : "no violation");
}

static void emul_sink_reset(struct emul_chip *chip)
{
}

/* For drivers of other chips, whose traffic is counted and not understood */
static const struct emul_model emul_sink = {
	.size = sizeof(struct emul_chip),
	.max_spi_hz = UINT_MAX,
	.reset = emul_sink_reset,
};

static const struct of_device_id emul_chip_of_match[] = {
	{ .compatible = "oled-drm,emulated-spd0301", .data = &emul_spd0301 },
	{ .compatible = "oled-drm,emulated-ssd1353", .data = &emul_ssd1353 },
	{ .compatible = "oled-drm,emulated-ssd1357", .data = &emul_ssd1357 },
	{ .compatible = "oled-drm,emulated-vx049", .data = &emul_vx049 },
	{ .compatible = "oled-drm,emulated-h139bln01", .data = &emul_h139 },
	{ .compatible = "oled-drm,emulated-sink", .data = &emul_sink },
	{ }
};

struct platform_driver emul_chip_driver = {
	.driver = {
		.name = "emulated-chip",
		.of_match_table = emul_chip_of_match,
		.pm = pm_sleep_ptr(&emul_chip_pm_ops),
	},
	.probe = emul_chip_probe,
	.shutdown = emul_chip_shutdown,
};
