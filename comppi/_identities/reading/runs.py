"""Cut a statement into runs of mathematics, at words, marks and the brackets that wrap them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from comppi._identities.reading.tokens import (
    CALLS,
    CLOSER,
    CLOSERS,
    OPERATORS,
    Token,
    starts_term,
    token_at,
)

_OPERANDS = CLOSERS | {"number", "pi", "part", "degree", "method", "unknown"}
_FOREIGN = ("word", "mark", "symbol")
_BRACKET_FORM = {"number", "+", "-", "/", "[", "]"}


@dataclass
class _Group:
    """What a pair of brackets encloses: the kinds of its tokens, "term" and "foreign"."""

    stop: int
    has: set[str]
    closed: bool = False


def _groups(statement: list[Token]) -> dict[int, _Group]:
    """By the index of their opening brackets."""
    groups, stack = {-1: _Group(0, set())}, [-1]

    def leave() -> _Group:
        inner = groups[start := stack.pop()]
        is_argument = token_at(statement, start - 1).kind in (*CALLS, "unknown")
        passed_on = {"=", "term"} if is_argument else {"=", "term", "foreign"}
        groups[stack[-1]].has |= inner.has & passed_on
        return inner

    for index, token in enumerate(statement):
        group = groups[stack[-1]]
        kind = "foreign" if token.kind in _FOREIGN else token.kind
        group.has.add("term" if starts_term(statement, index) else kind)
        if kind in CLOSER:
            groups[index] = _Group(len(statement), set())
            stack.append(index)
        elif kind in CLOSERS and len(stack) > 1:
            leave().closed, group.stop = True, index + 1
    while len(stack) > 1:
        leave()
    return groups


def _wraps(statement: list[Token], index: int, group: _Group, run: int) -> bool:
    """Whether the bracket here is no part of the mathematics, of which `run` tokens precede it."""
    token, previous = statement[index], token_at(statement, index - 1).kind
    following = token_at(statement, group.stop).kind
    if "term" in group.has and following in OPERATORS:  # an operand: print([2] + [3]) * 4
        return False
    if previous == "unknown" and not token.spaced:  # no function takes an equation: foo(a == b)
        return run == 1 and ("=" in group.has or not group.closed)
    if previous == "word" and not token.spaced:  # print(...)
        return True
    wordy = bool(group.has & {"=", "foreign"}) or not group.closed
    if not run or (run == 1 and previous == "="):  # (Machin) pi/4 = ..., or x = (a == b)
        return wordy
    if previous == ")" and token.kind == "{" and "foreign" in group.has:  # f() { return ... }
        return True
    if previous == "value" or (previous in _OPERANDS and "term" in group.has):  # Simplify[a == b]
        return "=" in group.has and group.closed
    is_last = following in ("end", *_FOREIGN, *CLOSERS)
    is_equation_number = token.kind == "(" and token.spaced and group.stop == index + 3 and is_last
    return previous in _OPERANDS and (wordy or (is_equation_number and "unknown" not in group.has))


def _parts(statement: list[Token], index: int, run: int) -> bool:
    """Whether this token ends a run. A sign that is not understood must not cut a formula."""
    token = statement[index]
    if token.kind not in ("mark", "symbol"):
        return token.kind == "word" or token.kind in CLOSERS
    if token.text == "\ufffd":  # a character that was lost
        return False
    if not run or index + 1 == len(statement):
        return True
    following = statement[index + 1]
    if token.kind == "symbol":
        return following.kind in _FOREIGN
    between_digits = statement[index - 1].kind == following.kind == "number"
    return not between_digits or token.text == ";" or token.spaced or following.spaced


def with_comparison(statement: list[Token]) -> list[Token]:
    """In `assertEqual(a, pi)` and the like, the first comma becomes an equals sign."""
    kinds = [token.kind for token in statement]
    if "word" not in kinds or "pi" not in kinds or "=" in kinds:
        return statement
    depth = None
    for index, token in enumerate(statement):
        if depth is None:
            is_call = kinds[index + 1 : index + 2] in (["("], ["["])
            depth = 0 if is_call and re.search("equal|close|same", token.text.lower()) else None
        elif depth == 1 and token.text == ",":
            return [*statement[:index], token.taken_as("="), *statement[index + 1 :]]
        else:
            depth += (token.kind in CLOSER) - (token.kind in CLOSERS)
    return statement


def runs(statement: list[Token]) -> Iterator[tuple[int, int]]:
    """The start and stop of each run that has a term."""
    kinds = {token.kind for token in statement}
    if "[" in kinds and kinds <= _BRACKET_FORM:
        yield 0, len(statement)
        return
    groups = _groups(statement)
    start, index, has_term = 0, 0, False
    while index < len(statement):
        group, run = groups.get(index), index - start
        if _wraps(statement, index, group, run) if group else _parts(statement, index, run):
            if has_term:
                yield start, index
            start, index, has_term = index + 1, index + 1, False
        else:
            has_term |= starts_term(statement, index) or bool(group and "term" in group.has)
            index = group.stop if group else index + 1
    if has_term:
        yield start, index
