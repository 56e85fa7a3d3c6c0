# SPDX-License-Identifier: GPL-2.0
"""Follows a seller's C, call by call, and collects what it would send."""

import re
from collections.abc import Mapping

from . import Refusal, c_source
from .c_source import CONTROL, Function, Source, Token, Tokens, is_name, spelt
from .c_value import Expression
from .initfile import Command, delay
from .numbers import byte

MAX_DEPTH = 6
MAX_STEPS = 500000

# What a function does, by its name in lower case without underscores
VERB = "(write|wr|send|out|tx|put)"
TAIL = f"({VERB}|8|byte|8bits?)*[0-9]?"
COMMAND = "(command|comm?|cmd|instruction|inst?|index|reg|register)"
DATA = "(data?|date|parameter|param?)"
KINDS = {kind: re.compile(pattern) for kind, pattern in {
    "unknown": ".*(read|16|word)(?!.*(write|delay)).*",
    "microseconds": ".*((delay|sleep|wait)(us|usec|micro.*)|u(delay|sleep)(range)?)|fsleep",
    "seconds": "s?sleep|.*(delay|sleep|wait)(s|sec|seconds)",
    "milliseconds": ".*(delay|wait)([nx1]?ms|msec|milli.*)?|.*(msleep|sleepms)",
    "command": f".*{COMMAND}{DATA}?{TAIL}|.*{VERB}[ci]|.*dcswriteseq(multi)?",
    "data": f".*{DATA}{TAIL}|.*{VERB}d",
    "either": f".*{VERB}(byte)?",
}.items()}
HANDLE = re.compile(r"&?\w*(dsi|dbi|par|ctx|dev|spi|panel|handle)", re.I)
PIN = re.compile(r"(?<![a-z])(n?(res|rst|reset)[xnb]?|n?csb?|dc|a0|wr|rd)(?![a-z])", re.I)
TYPE = re.compile(r"void|int|char|short|long|unsigned|static|extern|const|typedef|code|s?bit"
                  r"|uchar|u?int\d*(_t)?|u\d+|struct", re.I)


def kind_of(name: str) -> str:
    flat = name.lower().replace("_", "")
    # OLED_Init_Command holds commands, and is not one.
    if "init" in flat:
        return "unknown"
    return next((kind for kind, pattern in KINDS.items() if pattern.fullmatch(flat)), "unknown")


def is_call(statement: Tokens) -> bool:
    if len(statement) < 3 or not is_name(statement[0]) or statement[1].text != "(":
        return False
    return all(depth for _, depth in list(c_source.with_depth(statement))[1:-1])


def is_declaration(statement: Tokens) -> bool:
    """One that sends nothing: whatever uses its names is refused in its turn."""
    words = [token.text for token in statement]
    return bool(TYPE.fullmatch(words[0])) and ("=" not in words or "(" not in words)


class Follower:
    def __init__(self, source: Source, notes: list[str]) -> None:
        self.source, self.notes = source, notes
        self.commands: list[Command] = []
        self.last: Command | None = None
        self.followed: set[str] = set()
        self.steps = 0

    def step(self, depth: int, size: int, line: int) -> None:
        self.steps += size
        if depth > MAX_DEPTH or self.steps > MAX_STEPS:
            raise Refusal(f"calls and macros nest over {MAX_DEPTH} deep, or go on too long", line)

    def value(self, tokens: Tokens, line: int, scope: Mapping[str, int], depth: int = 0) -> int:
        def look_up(name: Token) -> int | None:
            if name.text in self.source.macros:
                return self.value(self.source.macros[name.text], line, scope, depth + 1)
            return scope.get(name.text)

        self.step(depth, len(tokens), line)
        return Expression(tokens, line, look_up).value()

    def send(self, kind: str, values: list[int], line: int) -> None:
        if kind == "command":
            self.last = Command(byte(values.pop(0), line), [], line)
            self.commands.append(self.last)
        elif not self.last:
            raise Refusal("this data follows no command, or a delay stands between them", line)
        self.last.parameters += [byte(value, line) for value in values]
        if self.last.is_delay:
            raise Refusal("command 0 with one parameter would be read as a delay", line)

    def call(self, name: Token, given: list[Tokens], scope: Mapping[str, int], depth: int) -> None:
        kind, line = kind_of(name.text), name.line
        function = self.source.functions.get(name.text)
        if given and HANDLE.fullmatch("".join(token.text for token in given[0])):
            given = given[1:]
        if kind == "either" and len(given) == 2:
            flags = [kind_of(part[0].text) if len(part) == 1 else "" for part in given]
            if flags.count("command") + flags.count("data") == 1:
                kind = "command" if "command" in flags else "data"
                del given[flags.index(kind)]

        if kind in ("command", "data") and given:
            self.send(kind, [self.value(part, line, scope) for part in given], line)
        elif kind.endswith("seconds") and (len(given) == 1 or given and "range" in name.text):
            scale = {"microseconds": 1, "milliseconds": 1000, "seconds": 1000000}[kind]
            self.commands += delay(-(-self.value(given[0], line, scope) * scale // 1000), line)
            self.last = None
        elif function and len(given) == len(function.parameters):
            self.follow(function, [self.value(part, line, scope) for part in given], depth + 1)
        elif not function and any(PIN.search(token.text) for part in ([name], *given)
                                  for token in part) and not re.search("(?i)soft|sw", name.text):
            self.notes.append(f"line {line}: left out {name.text}(), as the driver moves the pins")
        else:
            raise Refusal(f"cannot tell what {name.text[:40]}() sends: write it as "
                          "Write_Command(), Write_Data() or delay_ms(), or delete it", line)

    def run(self, statement: Tokens, scope: Mapping[str, int], depth: int) -> None:
        first, words = statement[0], [token.text for token in statement]
        self.step(depth, 1, first.line)
        if first.text.lower() in CONTROL:
            raise Refusal(f'cannot follow "{first.text}": write its commands out, or delete it '
                          "if it only clears the screen", first.line)
        if first.text == "{":
            for inner in c_source.statements(statement[1:-1]):
                self.run(inner, scope, depth + 1)
        elif is_call(statement):
            self.call(first, c_source.arguments(statement[2:-1]), scope, depth)
        elif PIN.search(first.text) and words[1:] in ([], ["=", "0"], ["=", "1"]):
            self.notes.append(f"line {first.line}: left out {spelt(statement)}, "
                              "as the driver moves the pins")
        elif not is_declaration(statement):
            raise Refusal(f"cannot understand {spelt(statement)}", first.line)

    def follow(self, function: Function, values: list[int], depth: int) -> None:
        self.followed.add(function.name.text)
        for statement in c_source.statements(function.body):
            if statement[0].text.lower() == "return" and len(statement) <= 2:
                break
            self.run(statement, dict(zip(function.parameters, values)), depth)


def entry_of(source: Source, wanted: str) -> Function:
    """The one function with "init" in its name that sends commands and that no such one calls."""
    if wanted:
        if wanted not in source.functions:
            raise Refusal(f"it has no function {wanted}()")
        return source.functions[wanted]

    calls = {name: {token.text for token in function.body}
             for name, function in source.functions.items() if kind_of(name) == "unknown"}
    senders = {name for name, called in calls.items() if any(
        kind_of(word) == "command" or word in calls for word in called)}
    names = {name for name in senders if "init" in name.lower()} or senders
    roots = sorted(names - {word for name in names for word in calls[name] - {name}})
    if len(roots) != 1:
        raise Refusal("cannot tell which function is the init: name it with --function"
                      + f" ({', '.join(roots[:8])})" * bool(roots))
    return source.functions[roots[0]]


def parse(text: str, notes: list[str], function: str = "") -> list[Command]:
    source = c_source.read(text, notes)
    follower = Follower(source, notes)
    loose = [statement for statement in source.loose if not is_declaration(statement)]
    for statement in loose:
        follower.run(statement, {}, 0)
    if source.functions and not follower.commands or function:
        if follower.commands:
            raise Refusal("this call is outside any function", follower.commands[0].line)
        follower.follow(entry_of(source, function), [], 0)

    for name, unused in source.functions.items():
        if name not in follower.followed and kind_of(name) == "unknown":
            if loose and "init" in name.lower():
                raise Refusal(f"this stands outside {name}(): delete one of them", loose[0][0].line)
            notes.append(f"line {unused.name.line}: left out {name}(), which the init never calls")
    return follower.commands
