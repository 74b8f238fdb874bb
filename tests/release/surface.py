"""What programs can be written against, as data, and how a later version may differ from it.

`surface.json` is what this printed when it was run on the first release. It is never renewed.
"""

import dataclasses
import importlib
import inspect
import json

import click
import sympy

import formwright
import formwright.blocks
import geoforms
from formwright.cli.main import main

# What the release's own derivations, examples and docs reach beside the public names.
OTHERS = [
    "formwright.cli.main:main",
    "formwright.declare.kernels:Kernel",
    "formwright.declare.nodes:Named",
    "formwright.declare.nodes:rebuild",
]
INHERITED = frozenset(dir(sympy.Expr))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def public_paths():
    modules = [formwright, formwright.blocks, geoforms]
    for name in geoforms.__all__:
        if inspect.ismodule(getattr(geoforms, name)):
            modules += [getattr(geoforms, name), getattr(geoforms.mp, name)]
    return [f"{module.__name__}:{name}" for module in modules for name in module.__all__] + OTHERS


def find(path):
    module, name = path.split(":")
    return getattr(importlib.import_module(module), name)


def parameters(function):
    def default(value):
        if value is inspect.Parameter.empty:
            return []
        return ["a function" if inspect.isfunction(value) else repr(value)]

    found = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, *default(each.default)] for each in found]


def describe(thing):
    if inspect.ismodule(thing) or isinstance(thing, click.Command):
        return {}
    if not inspect.isclass(thing):
        return {"parameters": parameters(thing), "result": result_fields(thing)}
    if issubclass(thing, tuple):
        return {"result": list(thing._fields)}
    if issubclass(thing, Exception):
        bases = [each.__name__ for each in thing.__mro__ if each.__module__ == "builtins"]
        return {"names": sorted([*bases, *(n for n in vars(thing) if not n.startswith("_"))])}
    if hasattr(thing, "nargs"):  # a SymPy function
        return {"names": [f"{count} arguments" for count in thing.nargs.args]}
    own = {name: getattr(thing, name, None) for name in dir(thing) if name not in INHERITED}
    methods = {
        name: parameters(member)
        for name, member in own.items()
        if inspect.isfunction(member)
        and member.__module__.startswith("formwright")
        and (not name.startswith("_") or name == "__call__")
    }
    names = [
        name
        for name, member in own.items()
        if isinstance(member, property) and member.fget.__module__.startswith("formwright")
    ]
    names += (
        [each.name for each in dataclasses.fields(thing)] if "__dataclass_fields__" in own else []
    )
    built = {"parameters": parameters(thing)} if thing.__name__ in formwright.__all__ else {}
    return built | {"methods": methods, "names": sorted(n for n in names if not n.startswith("_"))}


def result_fields(function):
    """The fields of the tuple that it returns, or None for a single value."""
    if function.__module__.startswith("geoforms"):
        module = function.__module__.rpartition(".")[2]
        signature = find(f"geoforms.{module}:_SIGNATURE_{function.__name__.upper()}")
        return signature.result and list(signature.result._fields)
    name = function.__annotations__.get("return", "")
    fields = getattr(function.__globals__.get(name), "_fields", None)
    return fields and list(fields)


def describe_command(command):
    """Each flag and argument, by every spelling."""
    found, place = {}, 0
    for each in command.params:
        info = each.to_info_dict()
        kind = {
            k: v for k, v in info["type"].items() if k in ("param_type", "min", "max", "choices")
        }
        facts = {
            key: info.get(key) for key in ("required", "nargs", "multiple", "is_flag", "envvar")
        }
        default = info["default"] if isinstance(info["default"], str | int) else None
        facts |= kind | {"default": default or None}
        if isinstance(each, click.Argument):
            place += 1
            found[f"argument {place}"] = facts
        else:
            found |= dict.fromkeys([*each.opts, *each.secondary_opts], facts)
    return json.loads(json.dumps(found))


def commands():
    context = click.Context(main)
    return {"": main} | {n: main.get_command(context, n) for n in main.list_commands(context)}


def broken_parameters(old, new):
    """New ones must be optional, and no old one may move, be renamed or change its default."""
    now = {each[0]: each for each in new}
    for place, (name, kind, *default) in enumerate(old):
        _, new_kind, *new_default = now.get(name, [name, None])
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{name} is gone, or is passed another way"
        elif kind in POSITIONAL and [each[0] for each in new].index(name) != place:
            yield f"{name} has moved"
        elif default and default != new_default:
            yield f"{name} has another default"
    for name, kind, *default in new:
        if name not in [each[0] for each in old] and not default and not kind.startswith("VAR"):
            yield f"{name} is new and has no default"


def broken(old, new):
    """Each way in which a program written for ``old`` could fail with ``new``."""
    yield from broken_parameters(old.get("parameters", []), new.get("parameters", []))
    if old.get("result") != new.get("result"):
        yield f"the result was {old.get('result')} and is {new.get('result')}"
    yield from (f"{n} is gone" for n in old.get("names", []) if n not in new.get("names", []))
    for name, before in old.get("methods", {}).items():
        after = new.get("methods", {}).get(name, [])
        yield from (f"{name}: {fault}" for fault in broken_parameters(before, after))


def broken_flags(old, new):
    wider = {
        "min": lambda before, after: after is None or (before is not None and after <= before),
        "max": lambda before, after: after is None or (before is not None and after >= before),
        "choices": lambda before, after: set(before) <= set(after or ()),
        "required": lambda before, after: before or not after,
    }
    for flag, facts in old.items():
        if flag not in new:
            yield f"{flag} is gone"
            continue
        for key, before in facts.items():
            if not wider.get(key, lambda before, after: before == after)(
                before, new[flag].get(key)
            ):
                yield f"{flag} has another {key}"
    yield from (f"{f} is new and required" for f in new if f not in old and new[f]["required"])


if __name__ == "__main__":
    sections = {
        "python": {path: describe(find(path)) for path in public_paths()},
        "commands": {name: describe_command(each) for name, each in commands().items()},
    }
    blocks = (
        f'"{title}": {{\n' + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in rows.items()) + "\n}"
        for title, rows in sections.items()
    )
    print("{" + ",\n".join(blocks) + "}")
