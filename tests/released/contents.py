"""Turns an object into plain data through its public members, so that two versions can be compared.

Only members that the release had are read, so a class is free to gain more. Wording that is computed on
demand, such as a `repr` or a report's summary, is left out too.
"""

import inspect
import io
from collections.abc import Mapping
from enum import Enum
from functools import cache

from pydantic import BaseModel

import express_meta as em
from express_meta import meta
from tests.released.stored import resolve

_DIAGNOSTIC = "code severity message file line column instance attribute rule"

# A subclass stands before its base. A class that is not exported goes by the name that pickles have for it.
MEMBERS = {
    "Finding": f"{_DIAGNOSTIC} detail express values",
    "Diagnostic": _DIAGNOSTIC,
    "Report": "findings unevaluated file schema instances schema_file ok errors warnings cancelled",
    "Header": "description implementation_level name time_stamp author organization preprocessor_version "
    "originating_system authorization schema_identifiers other_records schemas",
    "Limits": "nesting token_length decompressed_size",
    "Budget": "steps depth",
    "Difference": "kind entity old new attribute old_value new_value lost gained",
    "Binary": "bits",
    "Reference": "id uri",
    "OccurrenceName": "text",
    "TypedParameter": "keyword value",
    "Unreadable": "text",
    "ExpressError": "code diagnostic diagnostics",
    "ExpressWarning": "args",
    "Place": "name value description",
    "meta": "name entities values",
    "binding.meta:AttributeValue": "name value",
    "model.model:Section": "name schema instances",
    "model.places:Choice": "text about",
    "part21.outline:Anchor": "value tags",
    "part21.records:Part": "keyword parameters",
    "part21.records:Record": "id parts external",
    "recipes.many:Exported": "file out diagnostics",
    "recipes.trees:Node": "name identifier entity quantity instance children",
    "recipes.trees:PartLine": "name identifier entity quantity ids",
    "dictionary.installing:CatalogEntry": "name schemas path",
    "dictionary.entities:Entity": "name abstract supertypes attributes where_rules unique_rules express line",
    "dictionary.entities:Attribute": "name kind optional type",
    "dictionary.entities:UniqueRule": "label express",
    "dictionary.entry:Formula": "express",
    "dictionary.entry:WhereRule": "label express",
    "dictionary.supertypes:SupertypeExpression": "express",
    "dictionary.schemas:Schema": "name version interfaces",
    "dictionary.schemas:Interface": "keyword schema_name items",
    "dictionary.types:SimpleType": "description kind width fixed precision",
    "dictionary.types:AggregateType": "description kind element lower upper unique optional",
    "dictionary.types:EnumerationType": "name items extensible",
    "dictionary.types:SelectType": "name members extensible",
    "dictionary.types:DefinedType": "name referent fundamental",
    **{
        f"dictionary.algorithms:{kind}": "name express"
        for kind in ("Constant", "Function", "Procedure", "Rule")
    },
}


@cache
def class_named(name):
    module, _, name = name.rpartition(":")
    return resolve(f"express_meta.{module}", name) if module else getattr(em, name)


def written(model, *, canonical=False):
    model.write(stream := io.BytesIO(), canonical=canonical)
    return stream.getvalue()


class Contents:
    """`objects` collects all that `of` meets. An object with an identity is spelt out only the first time."""

    def __init__(self):
        self.objects, self._numbers = [], {}

    def of(self, value):
        if value is None or type(value) in (bool, int, float, str):
            return repr(value)
        if inspect.isclass(value) or inspect.isfunction(value):
            return {"named": value.__name__}
        self.objects.append(value)
        if isinstance(value, em.Model | em.Instance | BaseModel) or hasattr(type(value), "lineage"):
            if id(value) in self._numbers:
                return {"same as": self._numbers[id(value)]}
            self._numbers[id(value)] = len(self._numbers)
        for name, members in MEMBERS.items():
            if isinstance(value, class_named(name)):
                found = self._members(value, members.split())
                return {name.rpartition(":")[2]: found}
        return {type(value).__name__: self._inside(value)}

    def _members(self, value, names):
        return {name: self.of(getattr(value, name)) for name in names}

    def _each(self, values):
        return [self.of(each) for each in values]

    def _inside(self, value):
        match value:
            case em.Model():
                found = self._members(value, ("header", "sections", "signatures"))
                return found | {
                    "anchors": self.of(dict(value.anchors)),
                    "text": written(value).decode("latin-1"),
                }
            case em.Instance():
                return self._members(meta(value), ("name", "id", "values", "comment", "user_data"))
            case em.Registry():
                return [
                    sorted(each.name for each in names.values()) for names in (value.entities, value.types)
                ]
            case BaseModel():
                return self._members(value, type(value).model_fields)
            case em.Array() | em.List() | em.Bag() | em.Set():
                return [value.kind, value.lower_bound, value.upper_bound, self._each(value)]
            case em.State():
                return [each.name for each in value]
            case Enum():
                return value.name
            case Mapping():
                return {str(key): self.of(each) for key, each in value.items()}
            case frozenset():
                return sorted(value)
            case list() | tuple():
                return self._each(value)
        for base in (str, int, float):
            if isinstance(value, base):
                return base.__repr__(value)
        # What is left is a logical, a value of a type defined on one, or a partial entity.
        return repr(value)
