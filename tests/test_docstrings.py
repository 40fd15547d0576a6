"""Each docstring stands alone, and that of a public name has every section."""

import ast
import dataclasses
import inspect
import re
from pathlib import Path

import pytest
from numpydoc.docscrape import get_doc_object
from numpydoc.validate import validate

import nx_mec

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (nx_mec, nx_mec.core, nx_mec.generators, nx_mec.reference)
    for name in module.__all__
    if callable(getattr(module, name))
}
MEMBERS = {
    f"{name}.{member}": getattr(kind, member)
    for name, kind in PUBLIC.items()
    if inspect.isclass(kind) and not issubclass(kind, Exception | tuple)
    for member in dir(kind)
    if not member.startswith("_") and member not in kind.__annotations__
}
# Users receive these and never build them, so they describe attributes.
RESULTS = {
    nx_mec.Accuracy,
    nx_mec.CliqueTree,
    nx_mec.ExperimentPlan,
    nx_mec.IDAResult,
    nx_mec.LearningResult,
    nx_mec.PrecisionRecall,
    nx_mec.RepairResult,
    nx_mec.SIDResult,
}

# numpydoc's codes. It has a summary of one line, and known sections in their order.
LAYOUT = {"GL06", "GL07", "GL08", "SS01", "SS03", "SS06"}
# They match the signature, and each has a type and a description.
PARAMETERS = {"PR01", "PR02", "PR03", "PR04", "PR07", "PR10"}
RETURNS = {"RT01", "RT03", "YD01"}
EXAMPLES = {"EX01"}


def faults(name, checks):
    errors = validate(name)["errors"]
    return [message for code, message in errors if code in checks]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_function_or_class_has_every_section(name):
    value = PUBLIC[name]
    is_error = inspect.isclass(value) and issubclass(value, Exception)
    is_called = not is_error and value not in RESULTS
    assert not faults(
        name, LAYOUT | RETURNS | EXAMPLES | (PARAMETERS if is_called else set())
    )


@pytest.mark.parametrize("name", MEMBERS)
def test_a_method_or_property_is_described(name):
    assert not faults(name, LAYOUT | PARAMETERS)


@pytest.mark.parametrize("kind", sorted(RESULTS, key=str))
def test_a_result_describes_each_field(kind):
    fields = getattr(kind, "_fields", None) or [
        field.name for field in dataclasses.fields(kind) if field.init
    ]
    entries = get_doc_object(kind)["Attributes"]
    described = {name for e in entries if e.desc for name in e.name.split(", ")}
    assert described == set(fields)


def test_no_docstring_sends_the_reader_elsewhere():
    elsewhere = re.compile(r"\bas\s+for\s+`|\bother\s+arguments\b", re.IGNORECASE)
    texts = {name: value.__doc__ for name, value in (PUBLIC | MEMBERS).items()}
    assert not [name for name, text in texts.items() if elsewhere.search(text)]


# Openings that point at a neighbour, or at something that has not been named yet.
NEEDS_A_NEIGHBOUR = re.compile(
    r"(The same|The one|Those|These|That|As|Like|Likewise|Also|It|Its|They|Their|Then"
    r"|Of)\b"
)


def docstrings(path):
    kinds = ast.Module | ast.ClassDef | ast.FunctionDef
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, kinds) and (text := ast.get_docstring(node)):
            yield getattr(node, "lineno", 1), text


def test_every_docstring_opens_with_what_it_describes():
    paths = sorted(Path(nx_mec.__file__).parent.rglob("*.py"))
    assert paths
    assert not [
        f"{path}:{line}: {text.splitlines()[0]}"
        for path in paths
        for line, text in docstrings(path)
        if NEEDS_A_NEIGHBOUR.match(text)
    ]
