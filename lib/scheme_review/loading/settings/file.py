"""YAML files to settings, with each error traced to its line."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails
from ruamel.yaml.scalarbool import ScalarBoolean

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.text import read_text
from scheme_review.loading.settings.yaml_text import load_yaml
from scheme_review.review.origins import Keys, PlainSettings
from scheme_review.review.problems import InputError, Problem, suggestion

S = TypeVar("S", bound=BaseModel)

SALVAGE_ROUNDS = 20
MOST_ERRORS = 500


@dataclass(frozen=True)
class SettingsFile:
    """A parsed YAML file that remembers its lines."""

    file: str
    document: Any

    @cached_property
    def plain(self) -> PlainSettings:
        return PlainSettings(self.file, plain(self.document or {}), dict(_lines(self.document)))

    def find(self, path: Sequence[object]) -> tuple[list[str], int]:
        return self.plain.find(path)

    def problem(self, path: Sequence[object], message: str) -> Problem:
        return self.plain.problem(path, message)

    def parse(self, kind: type[S]) -> S:
        return parsed(self.plain, kind)

    def salvage(self, kind: type[S], stand_ins: Mapping[str, object]) -> S | None:
        """The settings that a broken file probably means, so that other files can be checked.

        A misspelt name is corrected. Only a setting in `stand_ins` can be done without.
        """
        document = plain(self.document)
        for _ in range(SALVAGE_ROUNDS if isinstance(document, dict) else 0):
            try:
                return kind.model_validate(document)
            except ValidationError as error:
                first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
            *parents, name = map(str, first["loc"] or ("",))
            if first["type"] == "extra_forbidden":
                block = document
                for part in parents:
                    block = block.get(part, {})
                near = get_close_matches(name, _fields_at(kind, parents), n=1)
                if (value := block.pop(name, None)) is not None and near:
                    block.setdefault(near[0], value)
            elif (setting := (*parents, name)[0]) in stand_ins:
                document[setting] = stand_ins[setting]
        return None


def open_settings(path: Path, shown: str) -> SettingsFile:
    return SettingsFile(shown, load_yaml(read_text(path, shown, limits.SETTINGS_BYTES), shown))


def parsed(settings: PlainSettings, kind: type[S]) -> S:
    try:
        return kind.model_validate(settings.values)
    except ValidationError as error:
        raise InputError(*_explain(settings, kind, error.errors()[:MOST_ERRORS])) from None


def plain(node: Any) -> Any:
    """Keys as text, and a setting left blank as if it were left out."""
    if isinstance(node, dict):
        return {str(key): plain(value) for key, value in node.items() if value is not None}
    if isinstance(node, ScalarBoolean):  # An anchored true, which would pass for the number 1.
        return bool(node)
    return [plain(item) for item in node] if isinstance(node, list | tuple) else node


def _lines(node: Any, above: Keys = (), line: int = 0) -> Iterator[tuple[Keys, int]]:
    """A setting that is merged in with << takes the line of its block."""
    if isinstance(node, dict | list):
        places = node.lc.data or {} if hasattr(node, "lc") else {}
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            keys, own = (*above, str(key)), places[key][0] + 1 if key in places else line
            yield keys, own
            yield from _lines(value, keys, own)


def _explain(
    settings: PlainSettings, kind: type[BaseModel], errors: list[ErrorDetails]
) -> Iterator[Problem]:
    # A setting with several allowed forms fails once for each: keep only the telling failure.
    places = [tuple(settings.find(error["loc"])[0]) for error in errors]
    for error, place in zip(errors, places, strict=True):
        others = [other for other in places if other[: len(place)] == place]
        if error["type"] == "literal_error" and len(others) > 1:
            continue
        yield settings.problem(error["loc"], _message(kind, error))


def _message(kind: type[BaseModel], error: ErrorDetails) -> str:
    match error["type"]:
        case "extra_forbidden":
            *parents, name = error["loc"]
            return f"Unknown setting '{name}'. {suggestion(name, _fields_at(kind, parents))}"
        case "missing":
            return f"Add the setting '{error['loc'][-1]}'."
        case "value_error":
            return str(error["ctx"]["error"])
        case "tuple_type":
            return "This should be a list. Put its items in brackets: [first, second]."
        case "model_type":
            names = ", ".join(_fields_at(kind, error["loc"]))
            return f"This should be a block of settings, written {{name: value}}. It takes {names}."
        case "dict_type":
            return "This should be a block of settings, each written as name: value."
    given = f", not '{error['input']}'" if isinstance(error["input"], str | int | float) else ""
    return f"{error['msg'].replace('Input should', 'This should')}{given}."


def _fields_at(kind: type[BaseModel], path: Sequence[object]) -> list[str]:
    for part in path:
        if field := kind.model_fields.get(str(part)):
            kind = next(_models_in(field.annotation), kind)
    return list(kind.model_fields)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
