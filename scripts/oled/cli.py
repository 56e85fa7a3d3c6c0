# SPDX-License-Identifier: GPL-2.0
"""Bring up small OLED modules with the oled-drm drivers."""

import argparse
import contextlib
import dataclasses
import fcntl
import functools
import json
import os
import signal
import struct
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from . import Refusal, chips, kms, listing, panels, testcard

MODULE_NAMES = ", ".join(module.name for module in chips.MODULES)
SINGLE_COLOUR = ("ssd1357", "spd0301")
MAX_SECONDS = 86400
FB_MAJOR, FBIOPUT_CON2FBMAP, CONSOLES = 29, 0x4610, 63


def read_input(name: str) -> bytes:
    """One byte past the limit is enough to refuse it."""
    with open(0 if name == "-" else name, "rb") as file:
        return file.read(listing.MAX_SIZE + 1)


def write_whole(name: str, data: bytes) -> None:
    """Whatever goes wrong, the file is either as it was or complete."""
    if name == "-" or (os.path.exists(name) and not os.path.isfile(name)):
        with open(1 if name == "-" else name, "wb") as stream:
            stream.write(data)
        return
    target = Path(os.path.realpath(name))
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".oledctl-") as folder:
        with open(Path(folder, "new"), "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            os.chmod(file.name, target.stat().st_mode)
        os.replace(file.name, target)


def compile_init(options: argparse.Namespace) -> int:
    with contextlib.suppress(OSError):
        if os.path.samefile(options.file, options.output):
            raise Refusal("the output would overwrite it")
    text = read_input(options.file)
    data, notes = listing.compile_listing(text, options.module, options.function)
    for note in notes:
        print(f"oledctl: {options.file}: {note}", file=sys.stderr)
    try:
        write_whole(options.output, data)
    except OSError as error:
        raise OSError(error.errno, error.strerror, options.output) from error
    return 0


def show_init(options: argparse.Namespace) -> int:
    sys.stdout.write(listing.show(read_input(options.file), options.module))
    return 0


def status(options: argparse.Namespace) -> int:
    found = panels.find()
    if options.json:
        print(json.dumps([dataclasses.asdict(panel) for panel in found], indent=2))
    else:
        print("\n\n".join(map(str, found))
              or "The device tree has no oled-drm panel. Is the overlay in config.txt?")
    return 0


def is_called(panel: panels.Panel, name: str) -> bool:
    module = chips.named(name)
    return (name in (panel.name, panel.device)
            or os.path.realpath(name) in (panel.card, panel.fbdev)
            or bool(module and module.compatible == panel.compatible))


def show_testcard(options: argparse.Namespace) -> int:
    chosen = [(panel, panel.card) for panel in panels.find()
              if panel.card and (not options.panel or is_called(panel, options.panel))]
    if not chosen:
        raise Refusal(f"no working panel{f' is called {options.panel}' * bool(options.panel)}: "
                      "see 'oledctl status'")
    with contextlib.ExitStack() as cards:
        for panel, card in chosen:
            cards.enter_context(kms.showing(card, panel.connector_id, functools.partial(
                testcard.draw, colour=not panel.name.startswith(SINGLE_COLOUR))))
            print(f"{panel.module} on {card}")
        print("You should see a border on all four edges, an upright F, one unbroken diagonal,\n"
              "and, in colour, R, G and B in red, green and blue. Ctrl-C ends it.", flush=True)
        with contextlib.suppress(KeyboardInterrupt):
            time.sleep(options.seconds)
    return 0


def udev_names(options: argparse.Namespace) -> int:
    found = [panel for panel in panels.find() if options.node in (panel.card, panel.fbdev)]
    if not found:
        raise Refusal(f"{options.node} is not a panel's card or fbdev")
    print(f"OLED_NAME={found[0].name}")
    return 0


def move_console(options: argparse.Namespace) -> int:
    with open(options.fbdev, "rb", buffering=0) as file:
        device = os.fstat(file.fileno()).st_rdev
        if os.major(device) != FB_MAJOR:
            raise Refusal(f"{options.fbdev} is not a framebuffer device")
        for console in range(1, CONSOLES + 1):
            fcntl.ioctl(file, FBIOPUT_CON2FBMAP, struct.pack("=II", console, os.minor(device)))
    return 0


def module_option(name: str) -> chips.Module:
    if not (module := chips.named(name)):
        raise argparse.ArgumentTypeError(f"no module {name!r}: choose from {MODULE_NAMES}")
    return module


def seconds_option(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 9 and int(text) <= MAX_SECONDS):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to {MAX_SECONDS}")
    return int(text)


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="oledctl", description=__doc__, epilog="Exit status: 0 on "
                                  "success, 1 for a refusal or a failure, 2 for wrong usage.")
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, run: object, summary: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary)
        command.set_defaults(run=run)
        return command

    command = add("compile-init", compile_init, "turn an init listing into a firmware file")
    command.add_argument("file", metavar="IN", help="C, or lines of 'command' and 'delay'; "
                         "1 MiB at most; - is standard input")
    command.add_argument("-o", "--output", metavar="OUT", required=True, help="the file to write")
    command.add_argument("-m", "--module", type=module_option,
                         help=f"check the commands against one of {MODULE_NAMES}")
    command.add_argument("-f", "--function", default="", help="the C function that is the init")

    command = add("show-init", show_init, "print a firmware file as text")
    command.add_argument("file", metavar="FILE")
    command.add_argument("-m", "--module", type=module_option,
                         help=f"name the commands, for one of {MODULE_NAMES}")

    command = add("status", status, "list each panel, or why it did not bind")
    command.add_argument("--json", action="store_true", help="print for scripts")

    command = add("testcard", show_testcard, "show a card that exposes wrong settings")
    command.add_argument("panel", nargs="?", metavar="PANEL",
                         help="a module, device, card or fbdev; all panels by default")
    command.add_argument("-s", "--seconds", type=seconds_option, default=60,
                         help="how long to show it (default 60)")

    command = add("console", move_console, "put the kernel's consoles on a display")
    command.add_argument("fbdev", metavar="FBDEV", help="such as /dev/oled/ssd1357-fb")

    command = add("udev", udev_names, "print the stable name of a card or fbdev, for udev")
    command.add_argument("node", metavar="NODE", help="such as /dev/dri/card1")
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    options = parser().parse_args(arguments)
    try:
        return int(options.run(options))
    except Refusal as refusal:
        print(f"oledctl: {f'{options.file}: ' if 'file' in options else ''}{refusal}",
              file=sys.stderr)
    except OSError as error:
        print(f"oledctl: {f'{error.filename}: ' * bool(error.filename)}{error.strerror}",
              file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 1
