"""A subcommand is the module of its name, with `SUMMARY`, `EXAMPLE`, `add_options` and `run`."""
