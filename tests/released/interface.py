"""Describes the public interface as plain data, and says where one description breaks another."""

import dataclasses
import inspect
from enum import Enum
from importlib.metadata import EntryPoint

import click

import express_meta as em
from tests.released.contents import MEMBERS, class_named

# The syntax that a class supports. Those that every object has are left out.
_OPERATORS = """bool len iter reversed contains getitem setitem delitem call enter exit bytes int index
    add iadd sub isub and iand or ior xor ixor mul invert"""
_SPECIAL = {f"__{name}__" for name in _OPERATORS.split()}
_POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def default_of(value):
    """A dataclass is given by its released fields, so that it may gain others."""
    if dataclasses.is_dataclass(value) and type(value).__name__ in MEMBERS:
        return repr({name: getattr(value, name) for name in MEMBERS[type(value).__name__].split()})
    return repr(value)


def parameters_of(function):
    """Each as "KIND name", with "=default" if it has one. None for what is written in C."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return None
    return [
        f"{each.kind.name} {each.name}"
        + ("" if each.default is each.empty else f"={default_of(each.default)}")
        for each in parameters
        if each.name != "self"
    ]


def _member(cls, name):
    member = inspect.getattr_static(cls, name, None)
    if isinstance(member, property) and member.fset:
        return "settable"
    is_method = inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)
    return parameters_of(getattr(cls, name)) if is_method and name not in _SPECIAL else "present"


def class_interface(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("express_meta")]
    declared = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    # A member may move to a base class from elsewhere, so all that the class has counts.
    names = {name for name in {*declared, *dir(cls)} if not name.startswith("_") or name in _SPECIAL}
    has_constructor = inspect.isfunction(cls.__init__) and not issubclass(cls, Enum)
    return {
        "bases": sorted(
            base.__name__
            for base in cls.__mro__[1:-1]
            if base.__module__ in ("builtins", "collections.abc") or getattr(em, base.__name__, None) is base
        ),
        "parameters": parameters_of(cls) if has_constructor else None,
        "members": {name: _member(cls, name) if name in declared else "inherited" for name in sorted(names)},
    }


def name_interface(name):
    value = class_named(name)
    if inspect.isclass(value):
        return class_interface(value)
    return {"parameters": parameters_of(value)} if inspect.isfunction(value) else {}


def _parsed(parameters):
    for each in parameters:
        kind, _, rest = each.partition(" ")
        name, equals, default = rest.partition("=")
        yield kind, name, default if equals else None


def broken_calls(old, new):
    """How a call that suits the parameters `old` could fail, or mean something else, with `new`."""
    old, new = list(_parsed(old)), list(_parsed(new))
    kinds, matched = {kind for kind, _, _ in new}, set()
    for at, (kind, name, default) in enumerate(old):
        if kind.startswith("VAR_"):
            if kind not in kinds:
                yield f"{name} takes no further arguments"
            elif kind == "VAR_POSITIONAL" and new[at][0] != kind:
                yield f"*{name} has moved"
            continue
        if kind == "KEYWORD_ONLY":
            allowed = ("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD")
            found = [each for each in new if each[0] in allowed and each[1] == name]
        elif kind == "POSITIONAL_ONLY":
            found = [each for each in new[at : at + 1] if each[0] in _POSITIONAL]
        else:
            found = [each for each in new[at : at + 1] if each[:2] == (kind, name)]
        matched.update(found)
        if not found:
            yield f"{name} is gone or has moved"
        elif default is not None and found[0][2] != default:
            yield f"the default of {name} was {default} and is {found[0][2]}"
    for kind, name, default in set(new) - matched:
        if default is None and not kind.startswith("VAR_"):
            yield f"{name} is new and required"


def broken_names(old, new):
    """What a program could notice between two results of `name_interface`."""
    yield from (f"{base} is no base" for base in old.get("bases", ()) if base not in new["bases"])
    if old.get("parameters") is not None:
        yield from broken_calls(old["parameters"], new["parameters"] or [])
    for name, was in old.get("members", {}).items():
        now = new["members"].get(name)
        if now is None or (was == "settable" and now != was):
            yield f"{name} is gone or read-only"
        elif isinstance(was, list) and now != "inherited":
            faults = broken_calls(was, now) if isinstance(now, list) else ["is no method"]
            yield from (f"{name}: {fault}" for fault in faults)


def commands(script):
    """The parameters of each command, from a console script's entry point such as "package.module:main"."""
    return dict(_commands("express-meta", EntryPoint("", script, "").load()))


def _commands(path, command):
    context = click.Context(command, **command.context_settings)
    found, arguments = {}, 0
    for parameter in command.get_params(context):
        info = parameter.to_info_dict()
        default = info["default"] if isinstance(info["default"], str | int | float) else None
        facts = {
            "default": bool(default) if info.get("is_flag") else default,
            "required": info["required"],
            "values": 0 if info.get("is_flag") else info["nargs"],
            "multiple": info["multiple"],
            "choices": sorted(info["type"].get("choices", ())),
        }
        if isinstance(parameter, click.Argument):
            found[f"argument {(arguments := arguments + 1)}"] = facts
        else:
            found |= dict.fromkeys(parameter.opts, facts)
            found |= dict.fromkeys(parameter.secondary_opts, facts)
    yield path, found
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from _commands(f"{path} {name}", command.get_command(context, name))


def broken_flags(old, new):
    """What a script could notice between two descriptions of one command."""
    for name, was in old.items():
        if (now := new.get(name)) is None:
            yield f"{name} is gone"
        elif (
            now["default"] != was["default"]
            or now["required"] > was["required"]
            or now["multiple"] < was["multiple"]
            or now["values"] not in (was["values"], -1)
            or (now["choices"] and not (was["choices"] and {*was["choices"]} <= {*now["choices"]}))
        ):
            yield f"{name} was {was} and is {now}"
    yield from (f"{name} is new and required" for name in new.keys() - old.keys() if new[name]["required"])
