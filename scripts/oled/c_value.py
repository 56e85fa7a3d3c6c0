# SPDX-License-Identifier: GPL-2.0
"""Constant expressions in C."""

import operator
from collections.abc import Callable

from . import Refusal
from .c_source import Token, Tokens, spelt
from .numbers import number

MAX_TOKENS = 100
MAX_VALUE = 1 << 32
# Each with how tightly it binds
OPERATORS: dict[str, tuple[int, Callable[[int, int], int]]] = {
    "|": (1, operator.or_), "^": (2, operator.xor), "&": (3, operator.and_),
    "<<": (4, operator.lshift), ">>": (4, operator.rshift), "+": (5, operator.add),
    "-": (5, operator.sub), "*": (6, operator.mul), "/": (6, lambda left, right: int(left / right))}
BYTE_TYPES = ("u8", "uint8_t", "uint8", "uchar", "byte", "unsigned char")


class Expression:
    def __init__(self, tokens: Tokens, line: int, look_up: Callable[[Token], int | None]) -> None:
        self.tokens, self.line, self.look_up = tokens, line, look_up
        self.rest = [token.text for token in tokens]

    def refusal(self) -> Refusal:
        return Refusal(f"cannot work out {spelt(self.tokens)}", self.line)

    def take(self, *words: str) -> bool:
        if found := [word.lower() for word in self.rest[:len(words)]] == list(words):
            del self.rest[:len(words)]
        return found

    def operand(self) -> int:
        if any(self.take("(", *name.split(), ")") for name in BYTE_TYPES):
            return self.operand() & 0xff
        if self.take("~"):
            return ~self.operand()
        if self.take("-"):
            return -self.operand()
        if self.take("("):
            inner = self.above(0)
            if not self.take(")"):
                raise self.refusal()
            return inner
        if not self.rest:
            raise self.refusal()

        word = self.rest.pop(0)
        value = self.look_up(Token(word, self.line))
        value = number(word) if value is None else value
        if value is None:
            raise Refusal(f"{word[:40]!r} is neither a number nor defined here", self.line)
        return value

    def above(self, binding: int) -> int:
        left = self.operand()
        while self.rest and self.rest[0] in OPERATORS and OPERATORS[self.rest[0]][0] > binding:
            sign = self.rest.pop(0)
            right = self.above(OPERATORS[sign][0])
            if (sign in ("<<", ">>") and not 0 <= right < 32) or (sign == "/" and not right) or (
                    max(abs(left), abs(right)) >= MAX_VALUE):
                raise self.refusal()
            left = OPERATORS[sign][1](left, right)
        return left

    def value(self) -> int:
        if len(self.rest) > MAX_TOKENS:
            raise self.refusal()
        value = self.above(0)
        if self.rest:
            raise self.refusal()
        return value
