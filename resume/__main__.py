"""The `resume` program, and `python -m resume`."""

from arccot_common.system import head_start


def main() -> None:
    head_start.run("resume._cli")  # with no workers yet, as a job's record may limit them


if __name__ == "__main__":
    main()
