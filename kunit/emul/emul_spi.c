// SPDX-License-Identifier: GPL-2.0
/*
 * An SPI controller that takes as long as a real one. Its node may give it a
 * "max-transfer", a "max-message", a "max-hz" and "has-dma".
 */

#include <linux/dma-mapping.h>
#include <linux/mm.h>
#include <linux/sched/task_stack.h>
#include <linux/spi/spi.h>

#include "emul.h"

#define EMUL_SPI_TRANSFER_US	10

struct emul_spi {
	u32 max_transfer;
	u32 max_message;
};

static size_t emul_spi_max_transfer(struct spi_device *spi)
{
	return ((struct emul_spi *)spi_controller_get_devdata(spi->controller))->max_transfer;
}

static size_t emul_spi_max_message(struct spi_device *spi)
{
	return ((struct emul_spi *)spi_controller_get_devdata(spi->controller))->max_message;
}

static bool emul_spi_can_dma(struct spi_controller *host, struct spi_device *spi,
			     struct spi_transfer *transfer)
{
	return true;
}

static int emul_spi_deliver(struct spi_controller *host, struct spi_device *spi,
			    struct spi_transfer *transfer)
{
	const u8 *bytes = transfer->tx_buf;
	size_t len = transfer->len;
	struct emul_chip *chip;
	u32 select = 0;
	int ret;

	guard(mutex)(&emul_lock);
	of_property_read_u32(spi->dev.of_node, "reg", &select);
	chip = emul_chip_on_bus(host->dev.of_node, select);
	if (!chip || !bytes)
		return 0;

	if (len > emul_spi_max_transfer(spi) ||
	    host->cur_msg->frame_length > emul_spi_max_message(spi)) {
		emul_violate(chip, EMUL_HOST_LIMIT, "%zu bytes in one transfer", len);
		return -EMSGSIZE;
	}
	if (chip->model->cycle && (!virt_addr_valid(bytes) || object_is_on_stack(bytes)))
		emul_violate(chip, EMUL_HOST_LIMIT, "a buffer that is not fit for DMA");
	if (transfer->speed_hz > chip->model->max_spi_hz)
		emul_violate(chip, EMUL_BUS_SPEED, "SPI at %u Hz", transfer->speed_hz);
	if (!(spi->mode & SPI_CPOL) != !(spi->mode & SPI_CPHA) || transfer->bits_per_word != 8)
		emul_violate(chip, EMUL_BUS_TIMING, "not 8 bits on the rising edge");

	ret = emul_chip_transfer(chip, &len);
	for (size_t i = 0; i < len && chip->model->cycle; i++)
		chip->model->cycle(chip, emul_pin_level(&chip->parallel.control[EMUL_DC], false),
				   bytes[i]);
	if (ret)
		emul_chip_fault(chip);

	return ret;
}

/* The bytes arrive at the end, so a D/C line that moves meanwhile spoils them. */
static int emul_spi_transfer_one(struct spi_controller *host, struct spi_device *spi,
				 struct spi_transfer *transfer)
{
	unsigned long us = EMUL_SPI_TRANSFER_US +
			   div_u64((u64)transfer->len * 8 * USEC_PER_SEC, transfer->speed_hz);

	emul_take_time(us);

	return emul_spi_deliver(host, spi, transfer);
}

static int emul_spi_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct spi_controller *host = devm_spi_alloc_host(dev, sizeof(struct emul_spi));
	struct emul_spi *limits;

	if (!host)
		return -ENOMEM;

	limits = spi_controller_get_devdata(host);
	limits->max_transfer = U32_MAX;
	limits->max_message = U32_MAX;
	host->max_speed_hz = 125000000;
	of_property_read_u32(dev->of_node, "max-transfer", &limits->max_transfer);
	of_property_read_u32(dev->of_node, "max-message", &limits->max_message);
	of_property_read_u32(dev->of_node, "max-hz", &host->max_speed_hz);

	host->dev.of_node = dev->of_node;
	host->bus_num = -1;
	host->num_chipselect = 4;
	host->mode_bits = SPI_CPOL | SPI_CPHA | SPI_LSB_FIRST;
	host->bits_per_word_mask = SPI_BPW_MASK(8);
	host->max_transfer_size = emul_spi_max_transfer;
	host->max_message_size = emul_spi_max_message;
	host->transfer_one = emul_spi_transfer_one;
	if (of_property_read_bool(dev->of_node, "has-dma")) {
		dma_coerce_mask_and_coherent(dev, DMA_BIT_MASK(64));
		host->can_dma = emul_spi_can_dma;
	}

	return devm_spi_register_controller(dev, host);
}

EMUL_DRIVER(spi);
