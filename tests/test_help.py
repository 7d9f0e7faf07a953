"""Every public callable that we define has numpydoc help, with an example that is right."""

import ast
import doctest
import inspect

import pytest
from numpydoc.docscrape import NumpyDocString
from processes import run_python
from scipy import stats

import polyaaeppli_scipy
from polyaaeppli_scipy import MLEResult, polyaaeppli, rcompat, regression, ufuncs

REFUSALS = {"fit_regularized", "cov_params_func_l1", "cdf", "pdf"}


def is_our_callable(thing):
    module = getattr(thing, "__module__", None) or ""
    return callable(thing) and not module.startswith(("scipy", "statsmodels"))


def public_callables():
    modules = [polyaaeppli_scipy, rcompat, regression]
    # Before NumPy 2.2 a compiled ufunc cannot be given help.
    modules += [ufuncs] * (getattr(ufuncs.pmf, "__module__", None) == ufuncs.__name__)
    found = {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}
    owners = {
        "polyaaeppli": polyaaeppli,
        "frozen": polyaaeppli(2, 0.3),
        "MLEResult": MLEResult,
        "model": regression.PolyaAeppliP,
        "results": regression._Results,
    }
    for label, owner in owners.items():
        names = set(dir(owner if isinstance(owner, type) else type(owner)))
        names -= REFUSALS if label == "model" else set()
        found |= {f"{label}.{name}": getattr(owner, name) for name in names if name[0] != "_"}
    return {name: found[name] for name in sorted(found) if is_our_callable(found[name])}


CALLABLES = public_callables()


def check_example(text, name):
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted > 0
    assert result.failed == 0


@pytest.mark.parametrize("name", CALLABLES)
def test_help(name, close_figures):
    thing = CALLABLES[name]
    text = inspect.cleandoc(thing.__doc__)
    sections = NumpyDocString(text)
    assert sections["Summary"]
    if inspect.isroutine(thing) and name != "polyaaeppli_scipy.show_config":
        assert sections["Returns"]
    if inspect.isroutine(thing) or "regression" in name:
        signature = inspect.signature(thing)
        described = {x.strip(" *") for each in sections["Parameters"] for x in each.name.split(",")}
        assert described >= signature.parameters.keys() - {"self", "x"}
        for each in sections["Parameters"]:
            if default := each.type.partition(", default ")[2]:
                for parameter in set(each.name.split(", ")) & signature.parameters.keys():
                    assert signature.parameters[parameter].default == ast.literal_eval(default)
        assert len(str(signature)) < 450
        if "kwds" in signature.parameters:
            assert described >= {"lam", "p", "loc"}
    assert "%(" not in text
    check_example(text, name)


def test_no_help_offers_a_scale():
    methods = [getattr(polyaaeppli, name) for name in dir(polyaaeppli) if name[0] != "_"]
    texts = [method.__doc__ for method in methods if inspect.ismethod(method)]
    assert len(texts) > 20
    assert not [text for text in texts if "scale" in text]


def test_what_a_frozen_form_inherits_keeps_scipys_help():
    assert type(polyaaeppli(2, 0.3)).cdf is type(stats.poisson(2)).cdf


def test_the_package_runs_without_docstrings():
    code = "from polyaaeppli_scipy import polyaaeppli, regression; print(polyaaeppli.mode(2, 0.3))"
    assert run_python(code, PYTHONOPTIMIZE="2").stdout == "1.0\n"


def test_the_example_of_the_ufuncs_module():
    check_example(ufuncs.__doc__, "ufuncs")
