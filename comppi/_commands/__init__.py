"""The `comppi` command and its subcommands, one to a file."""
