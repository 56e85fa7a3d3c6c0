# SPDX-License-Identifier: GPL-2.0
"""From a listing in any form to an init file, and back to text."""

from . import Refusal, c_listing, initfile, pasted, plain
from .chips import Module

MAX_SIZE = 1024 * 1024


def compile_text(text: str, module: Module | None, function: str) -> tuple[bytes, list[str]]:
    notes: list[str] = []
    commands = plain.parse(text) if plain.is_plain(text) else c_listing.parse(text, notes, function)
    if module:
        commands = module.regroup(commands) if module.parameters_are_commands else commands
        module.check(commands)
    return initfile.encode(commands), list(dict.fromkeys(notes))


def compile_listing(data: bytes, module: Module | None = None,
                    function: str = "") -> tuple[bytes, list[str]]:
    """Return the init file, and a note for each thing in the listing that it leaves out."""
    if len(data) > MAX_SIZE:
        raise Refusal("it is over 1 MiB")
    if data.startswith(initfile.MAGIC):
        raise Refusal("it is compiled already; show-init prints it as text")

    refusals = []
    for text in pasted.readings(data):
        try:
            return compile_text(text, module, function)
        except Refusal as refusal:
            refusals.append(refusal)
    # The right encoding gets furthest.
    raise max(refusals, key=lambda refusal: refusal.line or MAX_SIZE)


def show(data: bytes, module: Module | None = None) -> str:
    commands = initfile.decode(data)
    if not module:
        return "".join(f"{command}\n" for command in commands)
    return "".join(f"{command}\n" if command.is_delay else f"{command!s:31} # {name or 'unknown'}\n"
                   for command, _, name in module.describe(commands))
