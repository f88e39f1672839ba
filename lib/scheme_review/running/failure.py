"""A failure that is not the fault of the inputs."""


class BuildError(Exception):
    """The message says what stopped the work, and needs no traceback."""


class NotebookError(BuildError):
    """`text` is the notebook as far as it ran."""

    def __init__(self, message: str, name: str, text: str) -> None:
        super().__init__(message)
        self.name, self.text = name, text
