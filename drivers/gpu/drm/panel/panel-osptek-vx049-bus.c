// SPDX-License-Identifier: GPL-2.0
/*
 * Driver for the Osptek VX049, as a DSI device or, with IM0 high, an I2C one.
 */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/of.h>

#include <drm/drm_of.h>

#include "panel-osptek-vx049.h"

/* Datasheet 4.1: RL_SEL chooses the address, and both eyes answer at the third. */
#define VX049_I2C_LEFT		0x4c
#define VX049_I2C_RIGHT		0x4d
#define VX049_I2C_EITHER	0x4e

/* Datasheet 7.2.5: each parameter is a 16-bit register, with its index in the address. */
static int vx049_i2c_write(struct vx049 *vx, const u8 *bytes, size_t len)
{
	u8 index = vx->i2c_offset;
	size_t at = 1;
	int ret;

	vx->i2c_offset = 0;
	if (bytes[0] == VX049_PARAMETER_OFFSET && len == 2) {
		vx->i2c_offset = bytes[1];
		return 0;
	}

	do {
		u8 message[] = { index++, 0, at < len ? bytes[at] : 0 };

		ret = i2c_smbus_write_i2c_block_data(vx->i2c, bytes[0], sizeof(message), message);
	} while (!ret && ++at < len);

	return ret;
}

static int vx049_i2c_read(struct vx049 *vx, u8 opcode, u8 *value)
{
	u8 address[] = { opcode, 0 }, reply[2];
	struct i2c_msg messages[] = {
		{ .addr = vx->i2c->addr, .buf = address, .len = sizeof(address) },
		{ .addr = vx->i2c->addr, .buf = reply, .len = sizeof(reply), .flags = I2C_M_RD },
	};
	int ret = i2c_transfer(vx->i2c->adapter, messages, ARRAY_SIZE(messages));

	if (ret != ARRAY_SIZE(messages))
		return ret < 0 ? ret : -EIO;

	*value = reply[1];

	return 0;
}

/* Send one command. Only a negative result is an error. */
int vx049_bus_write(struct vx049 *vx, const u8 *bytes, size_t len)
{
	if (IS_REACHABLE(CONFIG_I2C) && vx->i2c)
		return vx049_i2c_write(vx, bytes, len);

	return mipi_dsi_dcs_write(vx->oled.dsi, bytes[0], bytes + 1, len - 1);
}

/* Read one byte. The typed DCS helpers will not do: vc4 returns 0 for a read that worked. */
int vx049_bus_read(struct vx049 *vx, u8 opcode, u8 *value)
{
	if (IS_REACHABLE(CONFIG_I2C) && vx->i2c)
		return vx049_i2c_read(vx, opcode, value);

	return mipi_dsi_dcs_read(vx->oled.dsi, opcode, value, 1);
}

static int vx049_parse_optics(struct vx049 *vx, struct device *dev)
{
	const char *offset = "osptek,active-area-offset";
	struct device_node *node = dev->of_node;

	vx->right_eye = of_property_read_bool(node, "osptek,right-eye");
	vx->flip = of_property_read_bool(node, "flip-horizontal") |
		   of_property_read_bool(node, "flip-vertical") << 1;

	if (of_property_present(node, offset) &&
	    (of_property_read_variable_u32_array(node, offset, vx->offset, 2, 2) < 0 ||
	     vx->offset[0] > VX049_MAX_OFFSET_X || vx->offset[1] > VX049_MAX_OFFSET_Y))
		return dev_err_probe(dev, -EINVAL, "%s must be from <0 0> to <%d %d>\n",
				     offset, VX049_MAX_OFFSET_X, VX049_MAX_OFFSET_Y);

	if (vx->i2c && vx->i2c->addr != VX049_I2C_EITHER &&
	    vx->i2c->addr != (vx->right_eye ? VX049_I2C_RIGHT : VX049_I2C_LEFT))
		return dev_err_probe(dev, -EINVAL,
				     "reg must be 0x4c, or 0x4d with osptek,right-eye, or 0x4e\n");

	return 0;
}

static int vx049_probe(struct device *dev, struct mipi_dsi_device *dsi, struct i2c_client *i2c)
{
	struct vx049 *vx;

	vx = devm_drm_panel_alloc(dev, struct vx049, oled.panel, &oled_dcs_panel_funcs,
				  DRM_MODE_CONNECTOR_DSI);
	if (IS_ERR(vx))
		return PTR_ERR(vx);

	vx->oled.dsi = dsi;
	vx->i2c = i2c;

	return vx049_parse_optics(vx, dev) ?: vx049_modes_init(vx) ?:
	       devm_oled_dcs_init(&vx->oled, &vx049_desc) ?: vx049_protect_init(vx) ?:
	       devm_oled_dcs_register(&vx->oled);
}

static const struct of_device_id vx049_of_match[] = {
	{ .compatible = "osptek,vx049fhp-nh2" },
	{ }
};
MODULE_DEVICE_TABLE(of, vx049_of_match);

static int vx049_dsi_probe(struct mipi_dsi_device *dsi)
{
	return vx049_probe(&dsi->dev, dsi, NULL);
}

static void vx049_dsi_shutdown(struct mipi_dsi_device *dsi)
{
	oled_dcs_shutdown(&dsi->dev);
}

static struct mipi_dsi_driver vx049_dsi_driver = {
	.driver = {
		.name = "panel-osptek-vx049",
		.of_match_table = vx049_of_match,
		.dev_groups = oled_dcs_groups,
	},
	.probe = vx049_dsi_probe,
	.shutdown = vx049_dsi_shutdown,
};

static int vx049_i2c_probe(struct i2c_client *i2c)
{
	const struct mipi_dsi_device_info info = { .type = "vx049-pixels" };
	struct device *dev = &i2c->dev;
	struct mipi_dsi_device *dsi;
	struct mipi_dsi_host *host;

	if (!i2c_check_functionality(i2c->adapter, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK))
		return dev_err_probe(dev, -EOPNOTSUPP, "the adapter cannot write four bytes\n");

	host = drm_of_get_dsi_bus(dev);
	if (IS_ERR(host))
		return dev_err_probe(dev, PTR_ERR(host), "port must lead to a DSI host\n");

	/* A host that goes away takes its devices with it, so ours must go first. */
	if (!device_link_add(dev, host->dev, DL_FLAG_AUTOREMOVE_CONSUMER))
		return dev_err_probe(dev, -EINVAL, "cannot link to the DSI host\n");

	dsi = devm_mipi_dsi_device_register_full(dev, host, &info);
	if (IS_ERR(dsi))
		return dev_err_probe(dev, PTR_ERR(dsi), "cannot add a device to the DSI host\n");

	return vx049_probe(dev, dsi, i2c);
}

static void vx049_i2c_shutdown(struct i2c_client *i2c)
{
	oled_dcs_shutdown(&i2c->dev);
}

static struct i2c_driver vx049_i2c_driver = {
	.driver = {
		.name = "panel-osptek-vx049",
		.of_match_table = vx049_of_match,
		.dev_groups = oled_dcs_groups,
	},
	.probe = vx049_i2c_probe,
	.shutdown = vx049_i2c_shutdown,
};

static int __init vx049_module_init(void)
{
	int ret = mipi_dsi_driver_register(&vx049_dsi_driver);

	if (ret || !IS_REACHABLE(CONFIG_I2C))
		return ret;

	ret = i2c_add_driver(&vx049_i2c_driver);
	if (ret)
		mipi_dsi_driver_unregister(&vx049_dsi_driver);

	return ret;
}
module_init(vx049_module_init);

static void __exit vx049_module_exit(void)
{
	if (IS_REACHABLE(CONFIG_I2C))
		i2c_del_driver(&vx049_i2c_driver);
	mipi_dsi_driver_unregister(&vx049_dsi_driver);
}
module_exit(vx049_module_exit);

MODULE_DESCRIPTION("Osptek VX049 micro-OLED panel");
MODULE_LICENSE("GPL");
