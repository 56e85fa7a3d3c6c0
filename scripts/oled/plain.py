# SPDX-License-Identifier: GPL-2.0
"""The text that users of panel-mipi-dbi write: lines of "command" and "delay"."""

import re

from . import Refusal
from .initfile import MAX_SIZE, Command, delay
from .numbers import byte, number

KEYWORDS = ("command", "delay")


def uncomment(text: str) -> list[str]:
    def blank(comment: re.Match[str]) -> str:
        if comment[0].startswith("/*") and not comment[1]:
            raise Refusal("this comment never ends", text.count("\n", 0, comment.start()) + 1)
        return " " + "\n" * comment[0].count("\n")

    return re.sub(r"#.*|//.*|/\*(?s:.*?)(?:(\*/)|\Z)", blank, text).split("\n")


def is_plain(text: str) -> bool:
    """C has brackets outside its comments, and this has none."""
    lines = [line for line in uncomment(text) if line.strip()]
    return not any("(" in line for line in lines) or bool(
        re.match(r" *(command|delay) +\w", lines[0], re.I))


def value_of(word: str, line: int) -> int:
    value = number(word)
    if re.fullmatch("0[0-9]{1,2}", word) and int(word) > 7:
        raise Refusal(f"{word} could be octal, decimal or hexadecimal: write 0o{word[1:]}, "
                      f"{int(word)} or 0x{word[-2:]}", line)
    if value is None:
        raise Refusal(f"{word[:40]!r} is not a number; hexadecimal needs 0x in front", line)
    return value


def parse(text: str) -> list[Command]:
    commands: list[Command] = []
    for line, content in enumerate(uncomment(text), 1):
        words = content.strip().removesuffix(";").replace(",", " ").split()
        if not words:
            continue
        keyword = words.pop(0)
        if keyword.lower() not in KEYWORDS:
            raise Refusal(f'expected "command", "delay" or a call in C, not {keyword[:40]!r}', line)
        values = [value_of(word, line) for word in words]
        if keyword.lower() == "delay" and len(values) == 1:
            commands += delay(values[0], line)
        elif keyword.lower() == "command" and values:
            opcode, *parameters = (byte(value, line) for value in values)
            commands.append(Command(opcode, parameters, line))
        else:
            raise Refusal('"delay" takes one number, and "command" at least one', line)
        if len(commands) > MAX_SIZE:
            raise Refusal("the init would be over 64 KiB", line)
    return commands
