"""The `resume` program, and `python -m resume`."""

from arccot_common.engine import head_start


def main() -> None:
    head_start.run("resume._cli", "resume._jobs")


if __name__ == "__main__":
    main()
