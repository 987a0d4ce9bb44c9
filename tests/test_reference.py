"""Every public name is documented in NumPy's style, and its examples run."""

import doctest
import importlib
import inspect
import re

import pytest

from spatialeq import PAPERS
from spatialeq.project import PROJECT

PUBLIC = {
    f"{package}.{name}": getattr(module, name)
    for package in ("toolkit", "study", *PAPERS)
    for module in [importlib.import_module(f"spatialeq.{package}")]
    for name in module.__all__
    if hasattr(getattr(module, name), "__qualname__")
}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_has_each_argument_and_the_result(name):
    thing = PUBLIC[name]
    text = inspect.getdoc(thing)
    heads = re.findall(r"^[*\w, ]+(?= :|$)", text.partition("Parameters\n---")[2], re.M)
    assert set(inspect.signature(thing).parameters) <= set(re.findall(r"\w+", " ".join(heads)))
    assert inspect.isclass(thing) or "Returns\n---" in text
    assert ">>>" in text or not name.endswith("solve_scenario")


@pytest.mark.parametrize("name", [name for name in PUBLIC if ">>>" in PUBLIC[name].__doc__])
def test_an_example_runs(name, monkeypatch):
    monkeypatch.chdir(PROJECT)
    names = dict(vars(inspect.getmodule(PUBLIC[name])))
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    assert doctest.DocTestRunner().run(example) == (0, len(example.examples))
