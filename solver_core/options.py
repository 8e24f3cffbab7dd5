"""Validated settings, with errors a person can act on."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from solver_core.errors import ModelError, unknown


def field_name(key: object) -> str:
    return str(key).lower().replace("-", "_")


class Options(BaseModel):
    """Subclass it with annotated fields. Keys may be written with hyphens or underscores, in any case."""

    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        renamed = {}
        for key, value in data.items():
            name = field_name(key)
            if name not in cls.model_fields:
                if cls.model_config.get("extra") == "allow":  # left for a later check
                    renamed[str(key)] = value
                    continue
                raise ModelError(unknown("key", key, cls.model_fields), (key,))
            if name in renamed:
                raise ModelError(f"the key {name!r} is given twice", (key,))
            if isinstance(value, bool) and cls.model_fields[name].annotation in _NUMBERS:
                raise ModelError(f"{key}: expected a number, found {str(value).lower()}", (key,))
            renamed[name] = value
        return renamed

    @classmethod
    def parse(cls, data: Any) -> Self:
        """Raises a ModelError for the first fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise _explained(error.errors()[0]) from None


_NUMBERS = (int, float, int | None, float | None)


def _explained(fault: Any) -> ModelError:
    where, cause = tuple(fault["loc"]), fault.get("ctx", {}).get("error")
    if isinstance(cause, ModelError):
        return ModelError(str(cause), where + cause.where)
    key = next((part for part in reversed(where) if isinstance(part, str)), None)
    if fault["type"] == "missing":
        return ModelError(f"the key {key!r} is missing", where)
    if fault["type"] in ("model_type", "dict_type"):
        message = "expected keys and values"
    else:
        message = str(cause or fault["msg"]).replace("Input should be", "expected")
    return ModelError(f"{f'{key}: ' if key else ''}{message}, found {fault['input']!r:.60}", where)
