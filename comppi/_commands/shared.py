"""Arguments that several of these commands take."""

from typing import Annotated, Any, TypeAlias

import typer

from comppi._identities.catalogue import NAMES


def identity_argument(name: str) -> Any:
    return typer.Argument(
        metavar=name,
        show_default=False,
        autocompletion=_names,
        help="A file, a name from `comppi list`, an equation in quotes, or - for stdin.",
    )


def _names(incomplete: str) -> list[str]:
    """With none, the shell offers file names."""
    return [name for name in NAMES if incomplete and name.startswith(incomplete)]


Identities: TypeAlias = Annotated[list[str] | None, identity_argument("[IDENTITY]...")]
OneIdentity: TypeAlias = Annotated[str, identity_argument("IDENTITY")]
OptionalIdentity: TypeAlias = Annotated[str | None, identity_argument("[IDENTITY]")]
RequiredIdentities: TypeAlias = Annotated[list[str], identity_argument("IDENTITY...")]
Json: TypeAlias = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
OutputFile: TypeAlias = Annotated[
    str | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write to FILE, which appears only when complete."
    ),
]
