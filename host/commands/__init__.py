"""One module a command. Each has `EXAMPLE`, `configure(parser)` and `run(args) -> int`."""
