"""The `arccot` program, and `python -m arccot`."""

from arccot_common.system import head_start


def main() -> None:
    head_start.run("arccot._cli", "arccot._job")


if __name__ == "__main__":
    main()
