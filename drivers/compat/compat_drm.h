/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What older kernels lack for a DRM driver.
 */

#ifndef __OLED_COMPAT_DRM_H__
#define __OLED_COMPAT_DRM_H__

#include <linux/dma-mapping.h>

#include <drm/drm_atomic.h>
#include <drm/drm_drv.h>
#include <drm/drm_fb_helper.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_vblank.h>

#ifdef LACKS_ATOMIC_COMMIT
#define drm_atomic_commit drm_atomic_state
#endif

#ifdef LACKS_IMPORT_NO_MAP
/* These kernels map every imported buffer for DMA, which takes a mask. */
static inline int compat_drm_dev_register(struct drm_device *drm, unsigned long flags)
{
	dma_coerce_mask_and_coherent(drm->dev, DMA_BIT_MASK(64));

	return drm_dev_register(drm, flags);
}

#define drm_dev_register compat_drm_dev_register
#endif

#ifdef LACKS_VBLANK_CONFIG
struct drm_vblank_crtc_config {
	int offdelay_ms;
};

/* Our timer keeps its beat while it is off, so it can stop at once. */
static inline void drm_crtc_vblank_on_config(struct drm_crtc *crtc,
					     const struct drm_vblank_crtc_config *config)
{
	crtc->dev->vblank_disable_immediate = true;
	drm_crtc_vblank_on(crtc);
}
#endif

#ifdef LACKS_FBDEV_OPS
#ifndef LACKS_FBDEV_SHMEM
#include <drm/drm_fbdev_shmem.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>

/*
 * Here an mmap() of fbdev leaves the buffer's pages with no owner, and freeing
 * them then spins for ever. So keep the buffer until last, and give them back.
 */
static inline void compat_fbdev_release(struct drm_device *drm, void *data)
{
	struct drm_gem_shmem_object *shmem = data;

	for (size_t i = 0; i < shmem->base.size >> PAGE_SHIFT; i++)
		shmem->pages[i]->mapping = shmem->base.filp->f_mapping;
	drm_gem_shmem_unpin(shmem);
	drm_gem_object_put(&shmem->base);
}

static inline void compat_fbdev_setup(struct drm_device *drm, unsigned int bpp)
{
	struct drm_gem_shmem_object *shmem;

	drm_fbdev_shmem_setup(drm, bpp);
	if (!drm->fb_helper || !drm->fb_helper->buffer)
		return;

	shmem = to_drm_gem_shmem_obj(drm->fb_helper->buffer->gem);
	if (drm_gem_shmem_pin(shmem))
		return;

	drm_gem_object_get(&shmem->base);
	if (drmm_add_action_or_reset(drm, compat_fbdev_release, shmem))
		dev_warn(drm->dev, "unbinding may hang once fbdev has been mapped\n");
}
#else
#if __has_include("drm/drm_fbdev_generic.h")
#include <drm/drm_fbdev_generic.h>
#endif
#define compat_fbdev_setup drm_fbdev_generic_setup
#endif

/* These kernels need no callback for fbdev, but some warn of a driver with no date. */
#define DRM_FBDEV_SHMEM_DRIVER_OPS .date = "0"

static inline void compat_client_setup(struct drm_device *drm, u32 fourcc)
{
	compat_fbdev_setup(drm, drm_format_info(fourcc)->cpp[0] * BITS_PER_BYTE);
}

#define drm_client_setup_with_fourcc compat_client_setup
#endif

#endif
