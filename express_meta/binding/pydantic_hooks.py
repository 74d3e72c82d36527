"""The methods by which pydantic asks a class how to treat it. pydantic is imported only once it asks."""

from typing import Any

from express_meta import hooks


class FieldType(type):
    """The base of the metaclasses of entities and named types."""

    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> Any:
        return hooks.PYDANTIC_CORE_SCHEMA(cls)

    def __get_pydantic_json_schema__(cls, schema: Any, handler: Any) -> Any:
        return hooks.PYDANTIC_JSON_SCHEMA(cls, handler)
