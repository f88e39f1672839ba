"""The command line, and the commands that put the other parts together."""
