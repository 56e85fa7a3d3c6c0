/* SPDX-License-Identifier: GPL-2.0 */
/* This header began one folder up; before that, compat_drm.h stands in. */
#ifndef LACKS_FBDEV_OPS
#include <drm/drm_client_setup.h>
#endif
