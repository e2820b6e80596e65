"""Provides the `stook` command, and wires all the services into one program."""
