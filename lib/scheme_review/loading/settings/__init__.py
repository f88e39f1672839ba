"""YAML files to settings, and changes to them that keep their comments."""
