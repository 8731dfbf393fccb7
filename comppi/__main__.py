"""The `comppi` program, and `python -m comppi`."""

from arccot_common.system import head_start


def main() -> None:
    head_start.run("comppi._commands.main", "comppi._job")


if __name__ == "__main__":
    main()
