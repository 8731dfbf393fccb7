"""From IDENTITY arguments to identities."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Protocol, TypeAlias, runtime_checkable

from arccot.internal import PiSeries
from arccot_common.errors import CheckError, InputError
from arccot_common.files.folder import expanded
from comppi._identities import proof
from comppi._identities.catalogue import CATALOGUE, DEFAULT, NAMES
from comppi._identities.identity import Identity, Rest, Theorem, Unread, Way, pair_command

LARGEST_FILE = 16_000_000
_PLACE = re.compile(r"(.+):\d+(?: (?:part|column) \d+)?", re.DOTALL)  # as `check` prints them
_EQUATION_NAME = re.compile(r"<equation(?:-\d+)?>")


@runtime_checkable
class Result(Protocol):
    """What `comppi.check` and `comppi.search` return."""

    @property
    def equation(self) -> str | None: ...


Source: TypeAlias = str | os.PathLike[str] | Result | Sequence["Source"]
Part: TypeAlias = Way | Unread


def named(name: str) -> list[Identity]:
    formulae = CATALOGUE[name].formulae
    return [
        Identity.of(f"{name}:{index}" if len(formulae) > 1 else name, quarters, terms)
        for index, (quarters, terms) in enumerate(formulae, 1)
    ]


def _theorems(text: str) -> Sequence[Way]:
    """The series, if the text is one or two of their names, as `comppi pair` prints them. Among
    other words, such a name is a heading or a credit."""
    found = [PiSeries.named(word) for word in text.split(maxsplit=2)]
    return [Theorem(series) for series in found if series] if all(found) else ()


def _flat(sources: Iterable[Source]) -> Iterator[str | os.PathLike[str]]:
    for source in sources:
        if isinstance(source, str):
            yield expanded(source)
        elif isinstance(source, os.PathLike):
            yield Path(expanded(source))
        elif isinstance(source, Result) and source.equation:
            yield source.equation
        elif isinstance(source, Sequence) and not isinstance(source, bytes) and len(source):
            yield from _flat(source)
        else:
            raise InputError(f"expected a file, a name or an equation, found {source!r:.200}")


def _catalogue_name(source: str) -> str | None:
    """A file that exists comes first."""
    name = source.lower().replace("\u00f8", "o")
    return name if name in NAMES and not os.path.isfile(source) else None


def _split(argument: str) -> tuple[str, str]:
    """What to read, and the place in it that is meant, if any: `notes.md` and `:4 part 2`."""
    if os.path.lexists(argument):
        return argument, ""
    whole = match[1] if (match := _PLACE.fullmatch(argument)) else argument
    if whole == "<stdin>":
        return "-", argument.removeprefix(whole)
    if os.path.lexists(whole) or _catalogue_name(whole) or _EQUATION_NAME.fullmatch(whole):
        return whole, argument.removeprefix(whole)
    return argument, ""


def files(sources: Iterable[Source]) -> list[str]:
    """The paths that these arguments would be read from, if they exist; "-" is stdin."""
    return [_split(os.fspath(argument))[0] for argument in _flat(sources)]


def _is_equation(argument: str) -> bool:
    """It has an equals sign or a term, and does not end as a file's name would."""
    has_term = re.search(r"=|\[\s*\d|(tan|cot|tg)[ ([{\\^]|\(\d+/\d", argument, re.IGNORECASE)
    return bool(has_term) and not re.search(r"(?<!math)(?<!np)\.[a-z]{1,4}$", argument)


def _at(place: str, found: Sequence[Part]) -> Sequence[Part]:
    """The identity of that name, or else all that starts on its line: a table's columns."""
    near = [part for part in found if f"{part.name} ".startswith(f"{place} ")]
    exact = [part for part in near if part.name == place and not isinstance(part, Unread)]
    rest = [part for part in found if isinstance(part, Rest)]
    return exact or near or rest or [Unread(place, "there is no identity of this name")]


def _text(source: str, texts: dict[str, str], *, may_be_equation: bool) -> tuple[str, str]:
    """The name for what is read from a source, and its text.

    `texts` has the command's equations so far, and stdin, which can be read only once.
    """
    from comppi import _textfile

    name = _textfile.name_of(source)
    if source == "-":
        texts[name] = texts.get(name) or _textfile.read(source, LARGEST_FILE)
    elif os.path.lexists(source):
        return name, _textfile.read(source, LARGEST_FILE)
    elif _EQUATION_NAME.fullmatch(source):
        if name not in texts:
            raise InputError(f"{source} was on another command line; give the equation itself")
    elif may_be_equation and _is_equation(source):
        earlier = len(texts) - ("<stdin>" in texts)
        name = f"<equation-{earlier + 1}>" if earlier else "<equation>"
        texts[name] = source
    else:
        from difflib import get_close_matches

        near = get_close_matches(source.lower(), NAMES, 1)
        hint = f"did you mean {near[0]}?" if near else "see `comppi list`"
        raise InputError(f"{source}: no such file, and no such name in the catalogue; {hint}")
    return name, texts[name]


def _parts_of(
    argument: str | os.PathLike[str], texts: dict[str, str], warn: Callable[[str], None]
) -> Iterable[Part]:
    source, place = _split(os.fspath(argument))
    if name := _catalogue_name(source):
        found = _theorems(name) or named(name)
        return _at(name + place, found) if place else found
    from comppi._identities.reading import reader

    try:
        name, text = _text(source, texts, may_be_equation=isinstance(argument, str))
    except InputError as error:
        return [Unread("", str(error))]
    if place:
        return _at(name + place, list(reader.parts(text, name)))
    return _theorems(text) or reader.parts(text, name, warn)


def parts(
    sources: Iterable[Source], warn: Callable[[str], None] = lambda _: None
) -> Iterator[Part]:
    """Each identity, and each part that cannot be read."""
    texts: dict[str, str] = {}
    for argument in _flat(sources):
        yield from _parts_of(argument, texts, warn)


def read(sources: Iterable[Source]) -> Iterator[Way]:
    """Each identity, up to the first part that cannot be read, which is an error."""
    for part in parts(sources):
        if isinstance(part, Unread):
            raise InputError(str(part))
        yield part


def for_run(sources: Sequence[Source]) -> tuple[Way, ...]:
    """One identity or two, proved."""
    found = tuple(islice(read(sources), 3)) if sources else tuple(named(DEFAULT))
    if len(found) > 2:
        raise InputError(f"a run takes one identity or two, and {found[2].name} is a third")
    return proved(found)


def proved(identities: tuple[Way, ...]) -> tuple[Way, ...]:
    """The identities, if each is true and gives pi. A series is taken as published."""
    for identity in (each for each in identities if isinstance(each, Identity)):
        if not (proof.is_true(identity) or proof.is_true(identity)):  # lest a bit has flipped
            raise CheckError(
                f"{identity.name}: this identity is false: {proof.how_far_off(identity)}\n"
                f"It was read as {identity}"
            )
        if not (identity.quarters and identity.terms):
            raise InputError(f"{identity.name}: this identity is true, but has no pi in it")
    return identities


def for_pairing(source: Source) -> Way:
    """Exactly one identity, proved."""
    first, *others = islice(read([source]), 2)
    if others:
        raise InputError(
            f"pair takes one identity, and {others[0].name} is a second."
            f" For the first: {pair_command(first)}"
        )
    return proved((first,))[0]
