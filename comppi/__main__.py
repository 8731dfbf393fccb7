"""The `comppi` program, and `python -m comppi`."""

from arccot_common.engine import head_start


def main() -> None:
    head_start.start_workers("comppi._job")
    from comppi._commands import main as command

    command.main()


if __name__ == "__main__":
    main()
