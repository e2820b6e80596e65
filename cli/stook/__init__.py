"""The `stook` command, and the wiring of all services into one program."""
