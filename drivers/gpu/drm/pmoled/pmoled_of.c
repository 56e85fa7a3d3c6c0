// SPDX-License-Identifier: GPL-2.0
/*
 * Read the device tree, and refuse what is wrong in it by name.
 */

#include <linux/gpio/consumer.h>
#include <linux/log2.h>
#include <linux/of.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "pmoled.h"

#define PMOLED_MAX_RESET_US	USEC_PER_SEC

#define PMOLED_GLASS(model, vendor, ...) { .compatible = vendor "," model, __VA_ARGS__ },
static const struct pmoled_glass pmoled_glasses[] = {
#include "pmoled_glasses.h"
};

static const char *const pmoled_bus_names[] = {
	"SPI", "I2C", "an 8-bit bus (8 data-gpios, or reg-io-width = <1>)",
	"a 16-bit bus (16 data-gpios, or reg-io-width = <2>)",
};

/* An absent property leaves @value alone. */
static int pmoled_of_read(struct device *dev, const char *name, u32 min, u32 max, u32 *value)
{
	if (!of_property_present(dev->of_node, name))
		return 0;

	if (of_property_count_u32_elems(dev->of_node, name) != 1 ||
	    of_property_read_u32(dev->of_node, name, value) || *value < min || *value > max)
		return dev_err_probe(dev, -EINVAL, "%s must be a number from %u to %u\n",
				     name, min, max);

	return 0;
}

static int pmoled_of_glass(struct pmoled *oled, struct device *dev)
{
	for (int i = 0; i < ARRAY_SIZE(pmoled_glasses); i++)
		if (of_device_is_compatible(dev->of_node, pmoled_glasses[i].compatible))
			oled->glass = &pmoled_glasses[i];

	if (!oled->glass)
		return dev_err_probe(dev, -ENODEV, "compatible must name a supported module\n");
	if (!(oled->glass->buses & oled->bus->type))
		return dev_err_probe(dev, -EINVAL, "%s cannot work on %s; it can on %s\n",
				     oled->glass->compatible,
				     pmoled_bus_names[__ffs(oled->bus->type)],
				     pmoled_bus_names[__fls(oled->glass->buses)]);

	oled->chip = oled->glass->chip;

	return 0;
}

static int pmoled_of_orientation(struct pmoled *oled, struct device *dev)
{
	struct pmoled_picture *picture = &oled->picture;
	u32 degrees = 0;

	if (of_property_present(dev->of_node, "rotation") &&
	    (of_property_read_u32(dev->of_node, "rotation", &degrees) ||
	     degrees % 90 || degrees > 270))
		return dev_err_probe(dev, -EINVAL, "rotation must be 0, 90, 180 or 270\n");

	/* The picture turns back by as much as the module was turned. */
	picture->rotation = DRM_MODE_ROTATE_0 << (4 - degrees / 90) % 4;

	if (of_property_read_bool(dev->of_node, "flip-horizontal"))
		picture->reflection |= DRM_MODE_REFLECT_X;
	if (of_property_read_bool(dev->of_node, "flip-vertical"))
		picture->reflection |= DRM_MODE_REFLECT_Y;

	return 0;
}

static int pmoled_of_ram(struct pmoled *oled, struct device *dev)
{
	const struct pmoled_glass *glass = oled->glass;
	const struct pmoled_chip *chip = oled->chip;
	int ret;

	oled->mapping.column = glass->column;
	oled->board.cell_bytes = chip->cell_bytes;

	ret = pmoled_of_read(dev, "solomon,col-offset", 0, chip->columns - glass->width,
			     &oled->mapping.column);
	if (!ret && chip->cell == PMOLED_CELL_PAGE)
		ret = pmoled_of_read(dev, "solomon,page-offset", 0,
				     chip->rows - DIV_ROUND_UP(glass->height, 8),
				     &oled->mapping.row);
	if (!ret && chip->cell != PMOLED_CELL_PAGE)
		ret = pmoled_of_read(dev, "solomon,row-offset", 0, chip->rows - glass->height,
				     &oled->mapping.row);
	if (!ret && !chip->cell_bytes)
		ret = pmoled_of_read(dev, "solomon,bytes-per-pixel", 1, 3, &oled->board.cell_bytes);

	return ret;
}

static int pmoled_add_patch(struct pmoled_board *board, u8 opcode, u8 byte, u8 mask, u8 value)
{
	if (WARN_ON(board->patch_count == ARRAY_SIZE(board->patches)))
		return -ENOSPC;

	board->patches[board->patch_count++] = (struct pmoled_patch) {
		.opcode = opcode, .byte = byte, .mask = mask, .value = value << __ffs(mask) & mask,
	};

	return 0;
}

static int pmoled_of_field(struct pmoled *oled, struct device *dev,
			   const struct pmoled_field *field)
{
	u32 value = field->encoding == PMOLED_FLAG_SETS;
	int ret;

	if (field->max) {
		ret = pmoled_of_read(dev, field->property, field->min, field->max, &value);
		if (ret)
			return ret;
	}

	if (field->encoding == PMOLED_MINUS_ONE)
		value--;

	if (field->encoding == PMOLED_LOG2) {
		if (!is_power_of_2(value))
			return dev_err_probe(dev, -EINVAL, "%s must be a power of two up to %u\n",
					     field->property, field->max);
		value = ilog2(value);
	}

	return pmoled_add_patch(&oled->board, field->opcode, field->byte, field->mask, value);
}

static bool pmoled_is_ram_property(const struct pmoled_chip *chip, const char *name)
{
	return !strcmp(name, "solomon,col-offset") ||
	       !strcmp(name, chip->cell == PMOLED_CELL_PAGE ? "solomon,page-offset" :
							      "solomon,row-offset") ||
	       (!chip->cell_bytes && !strcmp(name, "solomon,bytes-per-pixel"));
}

/* An override that did nothing would send its author looking in the wrong place. */
static int pmoled_of_overrides(struct pmoled *oled, struct device *dev)
{
	const struct pmoled_field *field;
	const struct property *property;
	int ret;

	for_each_property_of_node(dev->of_node, property) {
		if (!strstarts(property->name, "solomon,") ||
		    pmoled_is_ram_property(oled->chip, property->name))
			continue;

		for (field = oled->chip->fields; field->property; field++)
			if (!strcmp(field->property, property->name))
				break;
		if (!field->property)
			return dev_err_probe(dev, -EINVAL, "%s does not apply to %s\n",
					     property->name, oled->glass->compatible);

		ret = pmoled_of_field(oled, dev, field);
		if (ret)
			return ret;
	}

	return 0;
}

static void pmoled_free_init(void *init)
{
	kvfree(init);
}

static int pmoled_of_init(struct pmoled *oled, struct device *dev)
{
	struct drm_init_cmd *init;
	const char *name;

	if (!of_property_present(dev->of_node, "firmware-name")) {
		oled->board.init = oled->chip->init;
		return pmoled_add_patch(&oled->board, oled->chip->multiplex, 1, 0xff,
					oled->glass->multiplex - 1);
	}

	if (of_property_read_string(dev->of_node, "firmware-name", &name) || !*name)
		return dev_err_probe(dev, -EINVAL, "firmware-name must name a file\n");

	init = drm_init_seq_load(dev, name);
	if (IS_ERR(init))
		return PTR_ERR(init);

	oled->board.init = init;

	return devm_add_action_or_reset(dev, pmoled_free_init, init);
}

static int pmoled_of_power(struct pmoled *oled, struct device *dev)
{
	const struct pmoled_chip *chip = oled->chip;
	struct pmoled_board *board = &oled->board;
	int ret;

	board->reset_assert_us = chip->reset_us;
	ret = pmoled_of_read(dev, "reset-assert-us", chip->reset_us, PMOLED_MAX_RESET_US,
			     &board->reset_assert_us) ?:
	      pmoled_of_read(dev, "reset-deassert-us", 0, PMOLED_MAX_RESET_US,
			     &board->reset_deassert_us);
	if (ret)
		return ret;

	board->logic = devm_regulator_get(dev, chip->logic_supply);
	if (IS_ERR(board->logic))
		return dev_err_probe(dev, PTR_ERR(board->logic), "cannot get %s-supply\n",
				     chip->logic_supply);

	board->panel = devm_regulator_get(dev, "vcc");
	if (IS_ERR(board->panel))
		return dev_err_probe(dev, PTR_ERR(board->panel), "cannot get vcc-supply\n");

	board->reset = devm_gpiod_get_optional(dev, "reset", GPIOD_OUT_HIGH);
	ret = PTR_ERR_OR_ZERO(board->reset);
	if (ret == -EBUSY || (!ret && board->reset && gpiod_is_shared(board->reset)))
		return dev_err_probe(dev, -EBUSY,
				     "reset-gpios is shared: remove it from each panel, and hold the line high with a gpio-hog\n");

	return ret ? dev_err_probe(dev, ret, "cannot get reset-gpios\n") : 0;
}

/**
 * pmoled_of_parse - find the glass, and read how the board has wired it
 * @oled: the panel, with its bus
 *
 * Return: 0, or a negative error whose cause has been logged.
 */
int pmoled_of_parse(struct pmoled *oled)
{
	struct device *dev = oled->drm.dev;

	return pmoled_of_glass(oled, dev) ?: pmoled_of_orientation(oled, dev) ?:
	       pmoled_of_ram(oled, dev) ?: pmoled_of_overrides(oled, dev) ?:
	       pmoled_of_init(oled, dev) ?: pmoled_of_power(oled, dev);
}
