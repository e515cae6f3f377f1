"""Reads YAML, and reports faults in it by line and key."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from broodbook.errors import InputError, Problem, choose_from
from broodbook.inputs.settings.yaml_cuts import QUOTE_IT, find_cut, rejoin
from broodbook.inputs.settings.yaml_scalars import Loader, ungrouped
from broodbook.inputs.text import guessed_letters, read_text

MOST_SETTINGS = 100_000
Keys = Sequence[str | int]
Model = TypeVar("Model", bound=BaseModel)


class YamlFile:
    """A mapping of settings. With no file name it stands for options given directly."""

    def __init__(self, text: str = "", file: str = "") -> None:
        self.file, self.text = file, text
        self.doubts: list[Problem] = []
        """What may not have been read as it was meant."""
        self._faults: list[Problem] = []
        self._lines: dict[tuple[str, ...], int] = {}
        try:
            loader = Loader(text)
            if root := loader.get_single_node():
                self._index(rejoin(root, "", text), ())
            self.content: dict[str, Any] = (root and loader.construct_document(root)) or {}
        except (yaml.YAMLError, ValueError, RecursionError) as error:
            mark = getattr(error, "problem_mark", None)
            place = f"line {mark.line + 1}, column {mark.column + 1}" if mark else ""
            if isinstance(error, yaml.reader.ReaderError):  # a control character, as is pasted from Word
                cause = f"The line holds an unprintable character, U+{error.character:04X}."
                raise InputError(Problem(cause, "Type it again.", file, self._place_of(error.position))) from error
            cause = f"This is not valid YAML: {getattr(error, 'problem', error)}."
            remedy = "Indent with spaces. Put single quotes around text with a colon, # or \\, or a sign at its start."
            if "expected <block end>" in cause and "<block " in cause.partition("found")[2]:
                cause = "This is not valid YAML: the line does not start under those beside which it belongs."
                remedy = "Indent with spaces, and give it as many as they have."
            raise InputError(Problem(cause, remedy, file, place)) from error
        if self._faults:
            raise InputError(*self._faults)
        if not isinstance(self.content, dict):
            raise InputError(Problem("The file holds no settings.", "Write them as 'key: value' lines.", file))

    @classmethod
    def read(cls, path: Path, shown_as: str) -> "YamlFile":
        file = cls(read_text(path, shown_as), shown_as)
        file.doubts += guessed_letters(path, shown_as)
        return file

    def problem(self, keys: Keys, cause: str, remedy: str) -> Problem:
        path = tuple(map(str, keys))
        known = (path[:length] for length in range(len(path), 0, -1) if path[:length] in self._lines)
        places = [f"line {self._lines[nearest]}"] if (nearest := next(known, None)) else []
        places += [f"setting '{'.'.join(path)}'"] if path else []
        return Problem(cause, remedy, self.file, ", ".join(places))

    def where_typed(self, pattern: str) -> str | None:
        """The first line that has this pattern before any comment."""
        found = re.search(rf"(?m)^[^#\n]*?{pattern}", self.text)
        return self._place_of(found.end()) if found else None

    def _place_of(self, position: int) -> str:
        return f"line {len(self.text[: position + 1].splitlines())}"

    def validate(self, model: type[Model], content: Any, under: Keys = (), overrides: Sequence[Keys] = ()) -> Model:
        """`overrides` are places whose settings were laid over those at `under`; a fault is shown where it stands."""
        try:
            return model.model_validate(content)
        except ValidationError as error:
            if (mended := _without_grouping(content, error)) is not content:
                return self.validate(model, mended, under, overrides)
            found: dict[tuple[str | int, ...], Problem] = {}
            for detail in error.errors():
                keys = tuple(_keys_in(content, detail))
                places = (place for place in overrides if tuple(map(str, (*place, *keys[:1]))) in self._lines)
                found.setdefault(keys, self.problem([*next(places, under), *keys], *_explain(detail, model)))
            raise InputError(*found.values()) from error

    def _index(self, node: yaml.Node, path: tuple[str, ...]) -> None:
        children: list[tuple[str, yaml.Node, yaml.Node]] = []
        if isinstance(node, yaml.MappingNode):
            node.value = [(key, rejoin(value, str(key.value), self.text)) for key, value in node.value]
            children = [(str(key.value), key, value) for key, value in node.value]
        elif isinstance(node, yaml.SequenceNode):
            node.value = [rejoin(item, "", self.text) for item in node.value]
            children = [(str(index), item, item) for index, item in enumerate(node.value)]
        for name, start, value in children:
            line = start.start_mark.line + 1
            if (*path, name) in self._lines:
                raise InputError(self.problem((*path, name), f"The key comes again in line {line}.", "Keep one."))
            self._lines[*path, name] = line
            if len(self._lines) > MOST_SETTINGS:  # aliases can multiply a short file without limit
                raise InputError(
                    Problem(
                        f"The file has over {MOST_SETTINGS:,} settings.", "Look for an alias within itself.", self.file
                    )
                )
            if cut := find_cut(value, (*path, name), self.text):
                (self._faults if cut.certain else self.doubts).append(
                    self.problem((*path, name), cut.cause, cut.remedy)
                )
            self._index(value, (*path, name))


def _without_grouping(content: Any, error: ValidationError) -> Any:
    """A copy with 21000 for 21,000 wherever a number is wanted; the content itself if there is no such place."""
    for detail in error.errors():
        if detail["type"] in ("int_parsing", "float_parsing"):
            content = _ungrouped_at(content, list(_keys_in(content, detail)))
    return content


def _ungrouped_at(content: Any, keys: Keys) -> Any:
    if not keys:
        return ungrouped(content)
    if (inner := _ungrouped_at(content[keys[0]], keys[1:])) is content[keys[0]]:
        return content
    copy: Any = dict(content) if isinstance(content, dict) else list(content)
    copy[keys[0]] = inner
    return copy


def _keys_in(content: Any, detail: ErrorDetails) -> Iterator[str | int]:
    """An error's location, without the names that pydantic adds for the members of a union."""
    for key in detail["loc"]:
        if (isinstance(content, dict) and key in content) or (
            isinstance(content, list | tuple) and isinstance(key, int) and key < len(content)
        ):
            content = content[key]  # type: ignore[index]
            yield key
    if detail["type"] == "missing":
        yield detail["loc"][-1]


def _explain(detail: ErrorDetails, model: type[BaseModel]) -> tuple[str, str]:
    context, given = detail.get("ctx", {}), detail["input"]
    match detail["type"]:
        case "extra_forbidden":
            return "There is no such setting.", choose_from(str(detail["loc"][-1]), _keys_at(model, detail["loc"][:-1]))
        case "missing":
            return "This setting is needed.", "Add it."
        case "value_error":
            return str(context["error"]), ""
        case "union_tag_invalid":
            return f"'{context['tag']}' is not known.", f"Choose from: {context['expected_tags']}."
        case "union_tag_not_found":
            return f"The key {context['discriminator']} is needed.", "Add it."
        case "string_pattern_mismatch":
            return (f"{given!r} cannot be a name.", "Use lower-case letters, digits and hyphens, from a letter on.")
        case "string_type" if given is not None and not isinstance(given, list):
            return f"{given!r} is not read as text.", QUOTE_IT
        case "model_type" | "dict_type" | "model_attributes_type":
            return f"{given!r} is not allowed.", "Give 'key: value' settings here."
    return f"{given!r} is not allowed.", detail["msg"].replace("Input should", "It must") + "."


def _keys_at(model: type[BaseModel], location: Keys) -> list[str]:
    models = [model]
    for key in location:
        fields = [each.model_fields[key].annotation for each in models if key in each.model_fields]
        models = [inner for annotation in fields for inner in _models_in(annotation)] or models
    return list(dict.fromkeys(name for each in models for name in each.model_fields))


def _models_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in _models_in(argument)]
