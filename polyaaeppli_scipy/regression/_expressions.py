"""What the Python expression of a formula's factor says, such as ``np.log(x)`` or ``C(g, Sum)``."""

import ast
from collections.abc import Collection, Iterable

import numpy as np


def names_in(expressions: Iterable[ast.expr]) -> set[str]:
    """Return all the names that the expressions look up, those of functions too."""
    nodes = (node for expression in expressions for node in ast.walk(expression))
    return {node.id for node in nodes if isinstance(node, ast.Name)}


def variables_in(node: ast.AST, variables: Collection[str]) -> set[str]:
    """Return those of the `variables` whose values an expression uses."""
    match node:
        case ast.Name(name):
            return {name} if name in variables else set()
        case ast.Call(ast.Name("C"), [values, *_]):  # its other arguments are the coding
            return variables_in(values, variables)
        case ast.Call(function, arguments, keywords):
            parts: list[ast.AST] = [*arguments, *keywords]
            if isinstance(function, ast.Attribute):  # as in x.clip(0)
                parts.append(function.value)
        case ast.Attribute(table, column) | ast.Subscript(table, ast.Constant(str(column))) if (
            column in variables
        ):  # as in table.x or table["x"]
            return variables_in(table, variables) or {column}
        case ast.Subscript(table, ast.Tuple([_, ast.Constant(column)])):  # as in table.iloc[:, 0]
            name = str(column) if column in variables else ast.unparse(node)
            return variables_in(table, variables) or {name}
        case _:
            parts = list(ast.iter_child_nodes(node))
    return {name for part in parts for name in variables_in(part, variables)}


def untransformed_variable(node: ast.expr) -> str | None:
    """Return "g" for ``g`` or ``C(g, ...)``, and None for an expression that computes anything."""
    match node:
        case ast.Name(name) | ast.Call(ast.Name("C"), [ast.Name(name), *_]):
            return name
    return None


def is_row_by_row(node: ast.expr) -> bool:
    """Return whether an expression is sure to need nothing but each row's own values.

    A function that is not listed here could learn from all the rows, as `center` does.
    """
    match node:
        case ast.Constant() | ast.Name():
            return True
        case ast.UnaryOp(_, operand) | ast.Call(ast.Name("C" | "I"), [operand, *_]):
            parts = [operand]
        case ast.BinOp(left, _, right) | ast.Compare(left, _, [right]):
            parts = [left, right]
        case ast.Call(ast.Attribute(ast.Name("np"), name), arguments, []):
            if not isinstance(getattr(np, name, None), np.ufunc):
                return False
            parts = arguments
        case _:
            return False
    return all(is_row_by_row(part) for part in parts)
