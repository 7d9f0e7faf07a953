"""All that differs between patsy and formulaic, statsmodels' two engines for formulas.

A formula is a sum of terms, and a term is a product of factors. A spec is what an engine learnt of
a formula from the data: it makes the columns of new rows.
"""

from __future__ import annotations

import ast
import warnings
from typing import Any, NamedTuple

import numpy as np
import statsmodels.formula
from statsmodels.formula.formulatools import handle_formula_data

from .._arguments import Floats

_HAS_TWO_ENGINES = hasattr(statsmodels.formula, "options")  # statsmodels 0.14 has only patsy
SPEC = "model_spec" if _HAS_TWO_ENGINES else "design_info"  # its name in a model's `data`


class Factor(NamedTuple):
    """A factor of a term. In its expression, a quoted name such as ``Q("a b")`` is a plain name."""

    expression: ast.expr
    categories: list[Any] | None  # None for a number


class SpecTerm(NamedTuple):
    """A term of a spec."""

    name: str
    column_names: list[str]
    factors: list[Factor]
    coding: Floats | None  # if it is one categorical factor: each category's row of the columns


class _Unquoter(ast.NodeTransformer):
    """Turns ``Q("a b")``, and the aliases that formulaic gives to names in backticks, to names."""

    def __init__(self, aliases: dict[str, str]) -> None:
        self.aliases = aliases

    def visit(self, node: ast.AST) -> Any:
        match node:
            case ast.Call(ast.Name("Q"), [ast.Constant(name)]):
                return ast.Name(str(name))
            case ast.Name(name):
                return ast.Name(self.aliases.get(name, name))
        return self.generic_visit(node)


def _parsed(code: str, aliases: dict[str, str]) -> ast.expr:
    expression: ast.expr = _Unquoter(aliases).visit(ast.parse(code, mode="eval").body)
    return expression


def _patsy_expression(factor: Any) -> ast.expr:
    if not hasattr(factor, "code"):  # a LookupFactor
        return ast.Name(factor.name())
    return _parsed(factor.code, {})


def _formulaic_expression(factor: Any) -> ast.expr:
    from formulaic.utils.code import sanitize_variable_names

    if factor.eval_method is factor.EvalMethod.LOOKUP:
        return ast.Name(factor.expr)
    aliases: dict[str, str] = {}
    code = sanitize_variable_names(factor.expr, {}, aliases)
    return _parsed(code, aliases)


def uses_formulaic() -> bool:
    """Return whether statsmodels is set to read formulas with formulaic."""
    return _HAS_TWO_ENGINES and statsmodels.formula.options.formula_engine == "formulaic"


def sides_of(formula: Any) -> tuple[list[ast.expr], list[ast.expr]]:
    """Return the expressions of the factors on each side of the tilde."""
    if uses_formulaic():
        from formulaic import Formula
        from formulaic.parser import DefaultFormulaParser as Parser

        parser = Parser(feature_flags=Parser.FeatureFlags.TWOSIDED)  # as statsmodels has it
        parsed, expression_of = Formula(formula, _parser=parser), _formulaic_expression
        left, right = getattr(parsed, "lhs", []), getattr(parsed, "rhs", parsed)
    else:
        from patsy import ModelDesc

        parsed = formula if isinstance(formula, ModelDesc) else ModelDesc.from_formula(formula)
        left, right, expression_of = parsed.lhs_termlist, parsed.rhs_termlist, _patsy_expression
    return (
        [expression_of(factor) for term in left for factor in term.factors],
        [expression_of(factor) for term in right for factor in term.factors],
    )


def _patsy_term(spec: Any, term: Any, column_names: list[str]) -> SpecTerm:
    factors, coding = [], None
    for factor in term.factors:
        info = spec.factor_infos[factor]
        categories = list(info.categories) if info.type == "categorical" else None
        factors.append(Factor(_patsy_expression(factor), categories))
    if _is_one_category(factors):
        coding = spec.term_codings[term][0].contrast_matrices[term.factors[0]].matrix
    return SpecTerm(term.name(), column_names, factors, coding)


def _formulaic_term(spec: Any, term: Any, column_names: list[str]) -> SpecTerm:
    factors, coding = [], None
    for factor in term.factors:
        contrasts = spec.factor_contrasts.get(factor)
        categories = None if contrasts is None else list(contrasts.levels)
        factors.append(Factor(_formulaic_expression(factor), categories))
    if _is_one_category(factors):
        contrasts = spec.factor_contrasts[term.factors[0]]
        is_reduced = len(column_names) != len(contrasts.levels)
        coding = np.asarray(contrasts.get_coding_matrix(reduced_rank=is_reduced), float)
    return SpecTerm(str(term), column_names, factors, coding)


def _is_one_category(factors: list[Factor]) -> bool:
    return len(factors) == 1 and factors[0].categories is not None


def terms_in(spec: Any) -> list[SpecTerm]:
    """Return those terms of a spec that have columns."""
    read_term = _patsy_term if hasattr(spec, "factor_infos") else _formulaic_term
    terms = []
    for term, where in spec.term_slices.items():
        if column_names := list(spec.column_names[where]):
            terms.append(read_term(spec, term, column_names))
    return terms


def spec_from(formula: Any, rows: Any) -> Any:
    """Return the spec of a formula for these rows, or None if it needs more than them and `np`."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of numbers that we do not use
            _, _, spec = handle_formula_data(rows, None, formula, depth=1)  # it sees this scope
    except Exception:  # a formula is the user's code, which can raise anything
        return None
    return spec
