// SPDX-License-Identifier: GPL-2.0
/*
 * An 8080 or 6800 bus made of GPIOs.
 *
 * WR# is active low and E active high, and each latches as it goes inactive, so
 * in logical levels the two buses are the same.
 */

#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/of.h>
#include <linux/unaligned.h>

#include "pmoled_parallel.h"

/*
 * Half a cycle covers the longest of the other times in the datasheets: 60 ns
 * of strobe, 40 of data setup, 24 of address setup and 20 of chip-select hold.
 */
#define PMOLED_GPIO_HALF_CYCLE_NS	(PMOLED_PARALLEL_CYCLE_NS / 2)

/* The data lines come first, so that a word is its own set of levels. */
enum {
	PMOLED_GPIO_STROBE = 16,
	PMOLED_GPIO_DC,
	PMOLED_GPIO_CS,
	PMOLED_GPIO_LINES
};

#define PMOLED_GPIO_DATA	GENMASK(15, 0)

struct pmoled_gpio {
	struct pmoled_bus bus;
	struct gpio_desc *lines[PMOLED_GPIO_LINES];
	unsigned long wired;
	unsigned long levels;
	/* Lines that a failed call may or may not have moved */
	unsigned long unknown;
};

/* Move only the lines that differ, in one call: some chips take them one at a time. */
static int pmoled_gpio_set(struct pmoled_gpio *gpio, unsigned long mask, unsigned long levels)
{
	unsigned long moving = ((gpio->levels ^ levels) | gpio->unknown) & mask & gpio->wired;
	struct gpio_desc *lines[PMOLED_GPIO_LINES];
	unsigned int count = 0, line;
	unsigned long values = 0;
	int ret;

	if (!moving)
		return 0;

	for_each_set_bit(line, &moving, PMOLED_GPIO_LINES) {
		values |= (levels >> line & 1) << count;
		lines[count++] = gpio->lines[line];
	}

	ret = gpiod_set_array_value_cansleep(count, lines, NULL, &values);
	gpio->levels = (gpio->levels & ~mask) | (levels & mask);
	gpio->unknown = ret ? gpio->unknown | moving : gpio->unknown & ~moving;
	ndelay(PMOLED_GPIO_HALF_CYCLE_NS);

	return ret;
}

static int pmoled_gpio_write(struct pmoled_bus *bus, enum pmoled_traffic traffic,
			     const u8 *bytes, size_t len)
{
	struct pmoled_gpio *gpio = container_of(bus, struct pmoled_gpio, bus);
	size_t step = bus->type == PMOLED_BUS_16BIT && traffic == PMOLED_PIXELS ? 2 : 1;
	const unsigned long strobe = BIT(PMOLED_GPIO_STROBE), cs = BIT(PMOLED_GPIO_CS);
	const unsigned long dc = BIT(PMOLED_GPIO_DC);
	int ret;

	/* A failure may have left the strobe active; end that cycle before D/C moves. */
	ret = pmoled_gpio_set(gpio, strobe, 0) ?:
	      pmoled_gpio_set(gpio, dc | cs, traffic == PMOLED_COMMAND ? cs : cs | dc);

	for (size_t at = 0; at < len && !ret; at += step) {
		unsigned long word = step == 2 ? get_unaligned_be16(bytes + at) : bytes[at];

		ret = pmoled_gpio_set(gpio, PMOLED_GPIO_DATA | strobe, word | strobe) ?:
		      pmoled_gpio_set(gpio, strobe, 0);
	}

	/* Deselected, the chip ignores noise on the strobe until the next write. */
	return pmoled_gpio_set(gpio, cs, 0) ?: ret;
}

static int pmoled_gpio_get(struct pmoled_gpio *gpio, struct device *dev, const char *name,
			   unsigned int index, unsigned int line)
{
	struct gpio_desc *desc = devm_gpiod_get_index(dev, name, index, GPIOD_OUT_LOW);
	int ret = PTR_ERR_OR_ZERO(desc);

	if (ret == -EBUSY || (!ret && gpiod_is_shared(desc)))
		return dev_err_probe(dev, -EBUSY,
				     "%s-gpios is shared: give each panel lines of its own\n",
				     name);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get %s-gpios\n", name);

	gpio->lines[line] = desc;
	gpio->wired |= BIT(line);

	return 0;
}

/**
 * devm_pmoled_gpio_bus - make a bus of a device's GPIOs
 * @dev: the panel's device
 *
 * Return: the bus, or an error pointer whose cause has been logged.
 */
struct pmoled_bus *devm_pmoled_gpio_bus(struct device *dev)
{
	bool intel = of_property_present(dev->of_node, "wr-gpios");
	int width = gpiod_count(dev, "data");
	struct pmoled_gpio *gpio;
	struct gpio_desc *read;
	int ret = 0;

	if (width != 8 && width != 16)
		return dev_err_ptr_probe(dev, -EINVAL, "data-gpios must have 8 or 16 lines\n");
	if (intel == of_property_present(dev->of_node, "e-gpios"))
		return dev_err_ptr_probe(dev, -EINVAL,
					 "give either wr-gpios for 8080, or e-gpios for 6800\n");
	if (of_property_present(dev->of_node, intel ? "rw-gpios" : "rd-gpios"))
		return dev_err_ptr_probe(dev, -EINVAL,
					 "rd-gpios goes with wr-gpios, and rw-gpios with e-gpios\n");

	gpio = devm_kzalloc(dev, sizeof(*gpio), GFP_KERNEL);
	if (!gpio)
		return ERR_PTR(-ENOMEM);

	if (of_property_present(dev->of_node, "cs-gpios"))
		ret = pmoled_gpio_get(gpio, dev, "cs", 0, PMOLED_GPIO_CS);
	ret = ret ?: pmoled_gpio_get(gpio, dev, intel ? "wr" : "e", 0, PMOLED_GPIO_STROBE) ?:
	      pmoled_gpio_get(gpio, dev, "dc", 0, PMOLED_GPIO_DC);
	for (int i = 0; i < width && !ret; i++)
		ret = pmoled_gpio_get(gpio, dev, "data", i, i);
	if (ret)
		return ERR_PTR(ret);

	/* Nothing is ever read, so this line only has to rest. */
	read = devm_gpiod_get_optional(dev, intel ? "rd" : "rw", GPIOD_OUT_LOW);
	if (IS_ERR(read))
		return dev_err_cast_probe(dev, read, "cannot get %s-gpios\n", intel ? "rd" : "rw");

	gpio->bus.type = width == 16 ? PMOLED_BUS_16BIT : PMOLED_BUS_8BIT;
	gpio->bus.write = pmoled_gpio_write;

	return &gpio->bus;
}
