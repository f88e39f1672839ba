"""How `init` works out what the records mean, and writes that down as their settings."""
