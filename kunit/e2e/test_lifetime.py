# SPDX-License-Identifier: GPL-2.0
"""Loading, unbinding and removal."""

import contextlib
import re
from pathlib import Path

from . import hardware, picture
from .hardware import run
from .kms import Card
from .registry import on
from .rig import AUO, EVERY_BUS, USMP, Panel, Rig

OUR_MODULES = ("pmoled_spi", "pmoled_i2c", "pmoled_parallel", "pmoled", "panel_auo_h139bln01",
               "panel_osptek_vx049", "panel_oled_dcs", "drm_init_seq")
LEAKS = "kmemleak=on fbcon=map:9"


@on(*(panel for panel in EVERY_BUS if "window" not in panel.bus), kernel="any")
def the_modalias_names_one_module(display):
    """Scenario 1. The alias list has the kernel's own drivers too."""
    alias = re.findall("MODALIAS=(.*)", (display.device / "uevent").read_text())[0]
    claimants = set(run("modprobe", "--resolve-alias", alias).split())
    assert (display.device / "driver/module").resolve().name in claimants <= set(OUR_MODULES)


def hold_a_buffer(display):
    card = Card(display.card_path)
    buffer = card.buffer(display.size)
    buffer.write(picture.encode(picture.solid(display.size, picture.WHITE), "XR24"))
    card.show(buffer)
    return card


def use_and_close(card):
    card.buffers[0].memory[:4] = b"gone"
    with contextlib.suppress(OSError):
        card.show(card.buffers[0])
    card.close()


@on(Rig(USMP, Panel("raystar", "i2c"), Panel("visionox", "window-16"), AUO), boot=LEAKS)
def fifty_unbinds_under_a_mapped_buffer(*displays):
    """Scenario 19."""
    for display in displays:
        for _ in range(50):
            card = hold_a_buffer(display)
            display.unbind()
            assert not any(display.rails())
            display.bind()
            use_and_close(card)
        display.settle()
        display.expect(display.show())

    card = displays[0].card
    for display in displays:
        display.unbind()
    assert int(Path("/sys/module/pmoled/refcnt").read_text()) > 3 and card.fd
    for display in displays:
        display.close()
    run("rmmod", *(name for name in OUR_MODULES if Path("/sys/module", name).exists()))
    hardware.check_for_leaks()
