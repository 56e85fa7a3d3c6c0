# SPDX-License-Identifier: GPL-2.0
"""Cuts C into tokens, statements and functions. It gives them no meaning."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from . import Refusal

TOKEN = re.compile(r"""(?P<skip>\s+|//.*|/\*(?s:.*?)\*/)|(?P<unended>/\*)|\w+|"(?:\\.|[^"\\\n])*"
                       |<<|>>|\S""", re.X | re.A)
CLOSERS = {"(": ")", "[": "]", "{": "}"}
CONTROL = ("for", "while", "do", "if", "else", "switch", "goto")


class Token(NamedTuple):
    text: str
    line: int


Tokens = Sequence[Token]


@dataclass
class Function:
    name: Token
    parameters: list[str]
    body: Tokens


@dataclass
class Source:
    macros: dict[str, Tokens] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    loose: list[Tokens] = field(default_factory=list)


def is_name(token: Token) -> bool:
    return token.text.isascii() and token.text.isidentifier()


def spelt(tokens: Tokens) -> str:
    return repr(" ".join(token.text for token in tokens[:12])[:60])


def lines_of(text: str) -> Iterator[list[Token]]:
    tokens: list[Token] = []
    line = 1
    for found in TOKEN.finditer(text):
        if found["unended"]:
            raise Refusal("this comment never ends", line)
        if not found["skip"]:
            tokens.append(Token(found[0], line))
        elif newlines := found[0].count("\n"):
            line += newlines
            if tokens and tokens[-1].text == "\\":
                tokens.pop()
            elif tokens:
                yield tokens
                tokens = []
    if tokens:
        yield tokens


def holds(directive: str, condition: Tokens, macros: dict[str, Tokens], line: int) -> bool:
    words = [token.text for token in condition]
    if directive == "if" and words in (["0"], ["1"]):
        return words == ["1"]
    if directive in ("ifdef", "ifndef") and len(words) == 1:
        return (words[0] in macros) == (directive == "ifdef")
    raise Refusal(f"cannot decide this #{directive}: keep the branch that you want", line)


def preprocess(text: str, macros: dict[str, Tokens], notes: list[str]) -> list[Token]:
    code: list[Token] = []
    # For each open #if: its line, and whether its present branch is taken
    open_ifs: list[tuple[int, bool]] = []
    for tokens in lines_of(text):
        line, live = tokens[0].line, not open_ifs or open_ifs[-1][1]
        directive = tokens[1].text.lower() if tokens[0].text == "#" and tokens[1:] else ""
        if directive in ("if", "ifdef", "ifndef"):
            open_ifs.append((line, live and holds(directive, tokens[2:], macros, line)))
        elif directive == "else" and open_ifs:
            open_ifs[-1] = (line, not live and (len(open_ifs) == 1 or open_ifs[-2][1]))
        elif directive == "endif" and open_ifs:
            open_ifs.pop()
        elif directive == "elif":
            holds(directive, tokens[2:], macros, line)
        elif not live:
            notes.append(f"line {open_ifs[-1][0]}: left out a branch, as the preprocessor would")
        elif directive in ("include", "pragma"):
            continue
        elif directive == "define" and tokens[2:]:
            name, body = tokens[2].text, tokens[3:]
            if [t.text for t in macros.setdefault(name, body)] != [t.text for t in body]:
                raise Refusal(f"{name} is defined twice", line)
        elif tokens[0].text == "#":
            raise Refusal(f"cannot understand {spelt(tokens)}", line)
        else:
            code += tokens
    if open_ifs:
        raise Refusal("this #if never ends", open_ifs[-1][0])
    return code


def with_depth(tokens: Tokens) -> Iterator[tuple[Token, int]]:
    """Each token, and how many brackets are open after it."""
    opened: list[Token] = []
    for token in tokens:
        if token.text in CLOSERS:
            opened.append(token)
        elif token.text in CLOSERS.values():
            if not opened:
                raise Refusal(f"this {token.text} closes nothing", token.line)
            if CLOSERS[opened[-1].text] != token.text:
                break
            opened.pop()
        yield token, len(opened)
    if opened:
        raise Refusal(f"this {opened[-1].text} is never closed", opened[-1].line)


def statements(tokens: Tokens) -> Iterator[Tokens]:
    """A call that ends its line needs no semicolon."""
    start = 0
    for at, (token, depth) in enumerate(with_depth(tokens)):
        after = tokens[at + 1] if at + 1 < len(tokens) else None
        if not depth and (token.text in ";}" or not after or (
                token.text == ")" and after.line > token.line and is_name(after))):
            if statement := tokens[start:at + (token.text != ";")]:
                yield statement
            start = at + 1


def arguments(tokens: Tokens) -> list[Tokens]:
    cuts = [at for at, (token, depth) in enumerate(with_depth(tokens))
            if token.text == "," and not depth]
    ends = [*cuts, len(tokens)] if tokens else []
    return [tokens[start + 1:end] for start, end in zip([-1, *cuts], ends)]


def as_function(statement: Tokens) -> Function | None:
    words = [token.text for token in statement]
    if "{" not in words or "(" not in words[1:words.index("{")] or words[0].lower() in CONTROL:
        return None
    bracket, brace = words.index("(", 1), words.index("{")
    if words[brace - 1] != ")" or not all(is_name(token) or token.text in "*:"
                                          for token in statement[:bracket]):
        return None
    names = [part[-1].text for part in arguments(statement[bracket + 1:brace - 1]) if part]
    return Function(statement[bracket - 1], [name for name in names if name.lower() != "void"],
                    statement[brace + 1:-1])


def read(text: str, notes: list[str]) -> Source:
    source = Source()
    for statement in statements(preprocess(text, source.macros, notes)):
        if function := as_function(statement):
            if source.functions.setdefault(function.name.text, function) is not function:
                raise Refusal(f"{function.name.text} is defined twice", function.name.line)
        else:
            source.loose.append(statement)
    return source
