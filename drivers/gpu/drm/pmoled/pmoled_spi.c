// SPDX-License-Identifier: GPL-2.0
/*
 * Passive-matrix OLED modules on 4-wire SPI.
 */

#include <linux/cleanup.h>
#include <linux/gpio/consumer.h>
#include <linux/list.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/of.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>

#include "pmoled_bus.h"

/* The rating of both the SSD1357 and the SPD0301 */
#define PMOLED_SPI_MAX_HZ	10000000U
/* Typical of an SoC's controller; it only weighs one plan against another. */
#define PMOLED_SPI_MESSAGE_NS	10000

/**
 * struct pmoled_dc_line - a D/C line, which panels may share
 * @node: in pmoled_dc_lines
 * @spec: how the device tree names it
 * @users: panels that hold it
 * @lock: keeps its level for the length of a write
 * @gpio: the line
 *
 * gpiolib's own sharing will not do: a level must hold while a message is on
 * the wire, whatever the other panel wants.
 */
struct pmoled_dc_line {
	struct list_head node;
	struct of_phandle_args spec;
	unsigned int users;
	struct mutex lock; /* see above */
	struct gpio_desc *gpio;
};

struct pmoled_spi {
	struct pmoled_bus bus;
	struct spi_device *spi;
	struct pmoled_dc_line *dc;
	u32 speed_hz;
};

static LIST_HEAD(pmoled_dc_lines);
static DEFINE_MUTEX(pmoled_dc_lines_lock);

static struct pmoled_dc_line *pmoled_dc_get(struct device *dev, const struct of_phandle_args *spec)
{
	struct pmoled_dc_line *dc;
	struct gpio_desc *gpio;

	guard(mutex)(&pmoled_dc_lines_lock);

	list_for_each_entry(dc, &pmoled_dc_lines, node) {
		if (of_phandle_args_equal(&dc->spec, spec)) {
			dc->users++;
			return dc;
		}
	}

	gpio = gpiod_get(dev, "dc", GPIOD_OUT_LOW);
	if (IS_ERR(gpio))
		return ERR_CAST(gpio);

	dc = kzalloc_obj(*dc);
	if (!dc) {
		gpiod_put(gpio);
		return ERR_PTR(-ENOMEM);
	}

	dc->spec = *spec;
	dc->users = 1;
	dc->gpio = gpio;
	mutex_init(&dc->lock);
	of_node_get(spec->np);
	list_add(&dc->node, &pmoled_dc_lines);

	return dc;
}

static void pmoled_dc_put(void *data)
{
	struct pmoled_dc_line *dc = data;

	guard(mutex)(&pmoled_dc_lines_lock);
	if (--dc->users)
		return;

	list_del(&dc->node);
	of_node_put(dc->spec.np);
	gpiod_put(dc->gpio);
	mutex_destroy(&dc->lock);
	kfree(dc);
}

static int pmoled_spi_write(struct pmoled_bus *bus, enum pmoled_traffic traffic,
			    const u8 *bytes, size_t len)
{
	struct pmoled_spi *link = container_of(bus, struct pmoled_spi, bus);
	size_t limit = spi_max_transfer_size(link->spi);
	int ret;

	guard(mutex)(&link->dc->lock);

	ret = gpiod_set_value_cansleep(link->dc->gpio, traffic != PMOLED_COMMAND);
	while (len && !ret) {
		struct spi_transfer transfer = {
			.tx_buf = bytes,
			.len = min(len, limit),
			.speed_hz = link->speed_hz,
			.bits_per_word = 8,
		};

		ret = spi_sync_transfer(link->spi, &transfer, 1);
		bytes += transfer.len;
		len -= transfer.len;
	}

	return ret;
}

static int pmoled_spi_probe(struct spi_device *spi)
{
	u32 mode = spi->mode & SPI_MODE_X_MASK;
	struct device *dev = &spi->dev;
	struct of_phandle_args spec;
	struct pmoled_spi *link;
	int ret;

	if (mode != SPI_MODE_0 && mode != SPI_MODE_3)
		return dev_err_probe(dev, -EINVAL, "give both spi-cpol and spi-cpha, or neither\n");
	if (spi->mode & SPI_LSB_FIRST)
		return dev_err_probe(dev, -EINVAL, "spi-lsb-first must be left out\n");

	link = devm_kzalloc(dev, sizeof(*link), GFP_KERNEL);
	if (!link)
		return -ENOMEM;

	ret = of_parse_phandle_with_args_map(dev->of_node, "dc-gpios", "gpio", 0, &spec);
	if (ret)
		return dev_err_probe(dev, -EINVAL, "dc-gpios must name the D/C line\n");

	link->dc = pmoled_dc_get(dev, &spec);
	of_node_put(spec.np);
	if (IS_ERR(link->dc))
		return dev_err_probe(dev, PTR_ERR(link->dc), "cannot get dc-gpios\n");

	ret = devm_add_action_or_reset(dev, pmoled_dc_put, link->dc);
	if (ret)
		return ret;

	link->spi = spi;
	link->speed_hz = min_not_zero(spi->max_speed_hz, PMOLED_SPI_MAX_HZ);
	if (link->speed_hz < max(spi->controller->min_speed_hz, 1000U))
		return dev_err_probe(dev, -EINVAL, "spi-max-frequency must be from %u to %u\n",
				     max(spi->controller->min_speed_hz, 1000U), PMOLED_SPI_MAX_HZ);

	link->bus.type = PMOLED_BUS_SPI;
	link->bus.cycle_ns = BITS_PER_BYTE * (NSEC_PER_SEC / link->speed_hz);
	link->bus.write_ns = PMOLED_SPI_MESSAGE_NS;
	link->bus.write = pmoled_spi_write;

	return devm_pmoled_probe(dev, &link->bus);
}

static void pmoled_spi_shutdown(struct spi_device *spi)
{
	pmoled_shutdown(&spi->dev);
}

#define PMOLED_GLASS(model, vendor, ...) { .compatible = vendor "," model },
static const struct of_device_id pmoled_spi_of_match[] = {
#include "pmoled_glasses.h"
	{ }
};
MODULE_DEVICE_TABLE(of, pmoled_spi_of_match);

#undef PMOLED_GLASS
#define PMOLED_GLASS(model, ...) { .name = model },
static const struct spi_device_id pmoled_spi_ids[] = {
#include "pmoled_glasses.h"
	{ }
};
MODULE_DEVICE_TABLE(spi, pmoled_spi_ids);

static struct spi_driver pmoled_spi_driver = {
	.driver = {
		.name = "pmoled-spi",
		.of_match_table = pmoled_spi_of_match,
		.dev_groups = pmoled_groups,
		.pm = pm_sleep_ptr(&pmoled_pm_ops),
	},
	.id_table = pmoled_spi_ids,
	.probe = pmoled_spi_probe,
	.shutdown = pmoled_spi_shutdown,
};
module_spi_driver(pmoled_spi_driver);

MODULE_DESCRIPTION("Passive-matrix OLED modules on SPI");
MODULE_LICENSE("GPL");
