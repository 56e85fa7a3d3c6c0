# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_DRM_INIT_SEQ) += drm_init_seq.o
obj-$(CONFIG_DRM_PMOLED) += pmoled/
