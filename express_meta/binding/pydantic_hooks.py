"""The methods by which pydantic asks a class how to treat it. pydantic is imported only once it asks."""

from typing import Any


class FieldType(type):
    """The base of the metaclasses of entities and named types."""

    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> Any:
        from express_meta.interop.pydantic.fields import class_schema

        return class_schema(cls)

    def __get_pydantic_json_schema__(cls, schema: Any, handler: Any) -> Any:
        from express_meta.interop.pydantic.fields import class_json_schema

        return class_json_schema(cls, handler)
