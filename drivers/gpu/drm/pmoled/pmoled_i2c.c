// SPDX-License-Identifier: GPL-2.0
/*
 * Passive-matrix OLED modules on I2C, where a control byte stands in for D/C.
 */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/of.h>

#include "pmoled_bus.h"

#define PMOLED_I2C_ADDRESS	0x3c
#define PMOLED_I2C_SA0		BIT(0)
#define PMOLED_I2C_COMMANDS	0x00
#define PMOLED_I2C_DATA		0x40

/* At 400 kHz. Only the ratio matters to the planner, and any clock has the same. */
#define PMOLED_I2C_BIT_NS	2500
#define PMOLED_I2C_BYTE_BITS	9
/* Start, address, control byte and stop */
#define PMOLED_I2C_MESSAGE_BITS	(2 + 2 * PMOLED_I2C_BYTE_BITS)

struct pmoled_i2c {
	struct pmoled_bus bus;
	struct i2c_client *client;
	size_t limit;
	int (*send)(struct pmoled_i2c *link, u8 control, const u8 *bytes, size_t len);
	u8 *message;
};

static int pmoled_i2c_send_plain(struct pmoled_i2c *link, u8 control, const u8 *bytes, size_t len)
{
	int ret;

	link->message[0] = control;
	memcpy(link->message + 1, bytes, len);

	ret = i2c_master_send_dmasafe(link->client, link->message, len + 1);
	if (ret < 0)
		return ret;

	return ret == len + 1 ? 0 : -EIO;
}

static int pmoled_i2c_send_block(struct pmoled_i2c *link, u8 control, const u8 *bytes, size_t len)
{
	return i2c_smbus_write_i2c_block_data(link->client, control, len, bytes);
}

static int pmoled_i2c_send_byte(struct pmoled_i2c *link, u8 control, const u8 *bytes, size_t len)
{
	return i2c_smbus_write_byte_data(link->client, control, *bytes);
}

static int pmoled_i2c_write(struct pmoled_bus *bus, enum pmoled_traffic traffic,
			    const u8 *bytes, size_t len)
{
	struct pmoled_i2c *link = container_of(bus, struct pmoled_i2c, bus);
	u8 control = traffic == PMOLED_COMMAND ? PMOLED_I2C_COMMANDS : PMOLED_I2C_DATA;
	int ret = 0;

	for (size_t at = 0; at < len && !ret; at += link->limit)
		ret = link->send(link, control, bytes + at, min(len - at, link->limit));

	return ret;
}

static int pmoled_i2c_fit_adapter(struct pmoled_i2c *link)
{
	struct i2c_adapter *adapter = link->client->adapter;

	if (i2c_check_functionality(adapter, I2C_FUNC_I2C)) {
		link->send = pmoled_i2c_send_plain;
		link->limit = PMOLED_MAX_WRITE;
	} else if (i2c_check_functionality(adapter, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK)) {
		link->send = pmoled_i2c_send_block;
		link->limit = I2C_SMBUS_BLOCK_MAX;
	} else if (i2c_check_functionality(adapter, I2C_FUNC_SMBUS_WRITE_BYTE_DATA)) {
		link->send = pmoled_i2c_send_byte;
		link->limit = 1;
	}

	if (adapter->quirks && adapter->quirks->max_write_len)
		link->limit = min_t(size_t, link->limit, adapter->quirks->max_write_len - 1);

	if (!link->limit)
		return dev_err_probe(&link->client->dev, -EOPNOTSUPP,
				     "the adapter cannot write two bytes in one message\n");

	return 0;
}

static int pmoled_i2c_probe(struct i2c_client *client)
{
	struct device *dev = &client->dev;
	struct pmoled_i2c *link;

	if ((client->addr & ~PMOLED_I2C_SA0) != PMOLED_I2C_ADDRESS)
		return dev_err_probe(dev, -EINVAL, "reg must be 0x3c or 0x3d\n");
	if (of_property_present(dev->of_node, "dc-gpios"))
		return dev_err_probe(dev, -EINVAL,
				     "dc-gpios must be left out: on I2C that pin is an address strap\n");

	link = devm_kzalloc(dev, sizeof(*link), GFP_KERNEL);
	if (!link)
		return -ENOMEM;

	link->message = devm_kmalloc(dev, PMOLED_MAX_WRITE + 1, GFP_KERNEL);
	if (!link->message)
		return -ENOMEM;

	link->client = client;
	link->bus.type = PMOLED_BUS_I2C;
	link->bus.cycle_ns = PMOLED_I2C_BYTE_BITS * PMOLED_I2C_BIT_NS;
	link->bus.write_ns = PMOLED_I2C_MESSAGE_BITS * PMOLED_I2C_BIT_NS;
	link->bus.write = pmoled_i2c_write;

	return pmoled_i2c_fit_adapter(link) ?: devm_pmoled_probe(dev, &link->bus);
}

static void pmoled_i2c_shutdown(struct i2c_client *client)
{
	pmoled_shutdown(&client->dev);
}

#define PMOLED_GLASS(model, vendor, ...) { .compatible = vendor "," model },
static const struct of_device_id pmoled_i2c_of_match[] = {
#include "pmoled_glasses.h"
	{ }
};
MODULE_DEVICE_TABLE(of, pmoled_i2c_of_match);

static struct i2c_driver pmoled_i2c_driver = {
	.driver = {
		.name = "pmoled-i2c",
		.of_match_table = pmoled_i2c_of_match,
		.dev_groups = pmoled_groups,
		.pm = pm_sleep_ptr(&pmoled_pm_ops),
	},
	.probe = pmoled_i2c_probe,
	.shutdown = pmoled_i2c_shutdown,
};
module_i2c_driver(pmoled_i2c_driver);

MODULE_DESCRIPTION("Passive-matrix OLED modules on I2C");
MODULE_LICENSE("GPL");
