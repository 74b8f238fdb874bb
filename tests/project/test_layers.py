"""Imports run one way, wherever in a file they stand."""

import ast
import graphlib
import importlib.util

from catalogue import ROOT

BELOW = {
    "runtime": set(),
    "expressions": {"errors", "runtime"},
    "blocks": {"errors", "expressions"},
    "declare": {"errors", "expressions"},
    "prove": {"errors", "expressions", "declare"},
    "stabilise": {"errors", "expressions", "blocks", "declare", "prove", "runtime"},
    "lower": {"errors", "expressions", "declare", "stabilise", "runtime"},
}


def imports():
    files = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path
        for path in ROOT.glob("formwright/**/*.py")
    }
    graph = {name: set() for name in files if name != "formwright.__init__"}
    for name, needs in graph.items():
        for node in ast.walk(ast.parse(files[name].read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                relative = "." * node.level + (node.module or "")
                base = importlib.util.resolve_name(relative, name.rpartition(".")[0])
                needs |= {base, *(f"{base}.{each.name}" for each in node.names)} & files.keys()
    return graph


def test_no_files_import_one_another_in_a_circle():
    graph = imports()
    assert "formwright.expressions.terms" in graph["formwright.prove.cases"]
    graphlib.TopologicalSorter(graph).prepare()


def test_each_early_stage_uses_only_those_below_it():
    for name, needs in imports().items():
        stage = name.split(".")[1]
        if stage in BELOW:
            assert {each.split(".")[1] for each in needs} <= BELOW[stage] | {stage}, name
