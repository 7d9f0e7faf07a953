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
    if isinstance(node, ast.Name):
        return {node.id} if node.id in variables else set()
    found: set[str] = set()
    for part in _operands(node):
        found |= variables_in(part, variables)
    # Only a table, which is itself no variable, has columns. In x.values, the variable is x.
    column = _picked_column(node, variables)
    return {column} if column is not None and not found else found


def _operands(node: ast.AST) -> list[ast.AST]:
    """Return the parts of an expression that can hold a variable, as a function's name cannot."""
    match node:
        case ast.Call(ast.Name("C"), [values, *_]):  # its other arguments are the coding
            return [values]
        case ast.Call(ast.Attribute(owner, _), arguments, keywords):  # x.clip(0)
            return [owner, *arguments, *keywords]
        case ast.Call(_, arguments, keywords):
            return [*arguments, *keywords]
    return list(ast.iter_child_nodes(node))


def _picked_column(node: ast.AST, variables: Collection[str]) -> str | None:
    """Return the name of the column that an expression would pick from a table, if any."""
    match node:
        case ast.Attribute(_, name) if name in variables:  # table.x
            return name
        case ast.Subscript(_, ast.Constant(str(name))) if name in variables:  # table["x"]
            return name
        case ast.Subscript(_, ast.Tuple([_, ast.Constant(key)])):  # table.loc[:, "x"] or [:, 0]
            return str(key) if key in variables else ast.unparse(node)
    return None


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
