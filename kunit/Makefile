# SPDX-License-Identifier: GPL-2.0

obj-m += emul/ bench/
obj-$(if $(CONFIG_KUNIT),m) += unit/
