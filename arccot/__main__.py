"""The `arccot` program, and `python -m arccot`."""

from arccot_common.engine import head_start


def main() -> None:
    head_start.start_workers("arccot")
    from arccot import _cli

    _cli.main()


if __name__ == "__main__":
    main()
