"""Translates a metric's SQL into DAX. It knows only what sql/catalog/metrics/ uses, and fails on anything else."""

import re
from collections.abc import Iterator

from sqlglot import exp

# DAX's = takes a blank for 0, and its == does not.
_OPERATORS: dict[type, str] = {
    exp.Add: "+",
    exp.Sub: "-",
    exp.Mul: "*",
    exp.EQ: "==",
    exp.GT: ">",
    exp.LT: "<",
    exp.And: "&&",
    exp.Or: "||",
}
_ITERATORS: dict[type, str] = {exp.Sum: "SUMX", exp.Min: "MINX", exp.Max: "MAXX"}
_WIDTH = 120
_INDENT = "    "
# Where a line may break, from the loosest bond to the tightest.
_BREAKS = [("RETURN",), ("||",), ("&&",), ("==", ">", "<"), ("+", "-"), ("*",)]
_QUOTED_OR_ONE = re.compile(r"'[^']*'|\"[^\"]*\"|\[(?:[^\]]|\]\])*\]|.")


def measure(node: exp.Expression, table: str) -> str:
    """A whole measure, on lines that can be read. A count of no rows is blank, so that Power BI doesn't list it."""
    return "\n".join(_lines(_count(node, table) if isinstance(node, exp.Count) else translate(node, table), _WIDTH))


def translate(node: exp.Expression, table: str) -> str:
    """The DAX of an aggregate expression over a table."""
    if type(node) in _OPERATORS:
        return f"{translate(node.this, table)} {_OPERATORS[type(node)]} {translate(node.expression, table)}"
    if type(node) in _ITERATORS:
        rows, value = _rows_and_value(node.this, table)
        return f"{_ITERATORS[type(node)]}({rows}, {value})"
    match node:
        case exp.Column():
            return f"{_quoted(table)}[{node.name.replace(']', ']]')}]"
        case exp.Literal(is_number=True) | exp.Var():
            return node.name
        case exp.Paren():
            return f"({translate(node.this, table)})"
        case exp.Is(expression=exp.Null()):
            return f"{'NOT ' * bool(node.args.get('negate'))}ISBLANK({translate(node.this, table)})"
        case exp.Not():
            return f"NOT({translate(node.this, table)})"
        case exp.Coalesce():
            return f"COALESCE({', '.join(translate(term, table) for term in (node.this, *node.expressions))})"
        case exp.Div(expression=exp.Nullif(expression=exp.Literal(name="0"))):
            return f"DIVIDE({translate(node.this, table)}, {translate(node.expression.this, table)})"
        case exp.Case():
            return "IF({}, {})".format(*_when_and_then(node, table))
        case exp.Count():
            return f"COALESCE({_count(node, table)}, 0)"
        case exp.Anonymous(name="sum_over_ages", expressions=[first, last, term]):
            ages = f"GENERATESERIES({first.name}, {last.name})"
            return f"SUMX({ages}, VAR each_age = [Value] RETURN {translate(term, table)})"
    raise ValueError(f"There is no DAX for {node.sql()}")


def _count(count: exp.Count, table: str) -> str:
    """No rows give a blank."""
    match count.this:
        case exp.Distinct(expressions=[counted]):
            rows, value = _rows_and_value(counted, table)
            return f'COUNTROWS(DISTINCT(SELECTCOLUMNS({rows}, "value", {value})))'
    return "COUNTX({}, {})".format(*_rows_and_value(count.this, table))


def _rows_and_value(argument: exp.Expression, table: str) -> tuple[str, str]:
    """An aggregate of a CASE is one over the rows that meet its condition."""
    if not isinstance(argument, exp.Case):
        return _quoted(table), translate(argument, table)
    condition, value = _when_and_then(argument, table)
    return f"FILTER({_quoted(table)}, {condition})", value


def _when_and_then(case: exp.Case, table: str) -> tuple[str, str]:
    if case.this or case.args.get("default") or len(case.args["ifs"]) > 1:
        raise ValueError(f"There is no DAX for {case.sql()}")
    branch = case.args["ifs"][0]
    return translate(branch.this, table), translate(branch.args["true"], table)


def _quoted(table: str) -> str:
    return "'" + table.replace("'", "''") + "'"


def _lines(formula: str, width: int) -> list[str]:
    """A formula that is too wide breaks before its loosest operators, or else gives each argument its own lines."""
    if len(formula) < width - len("RETURN ,"):
        return [formula]
    outer = list(_outer_places(formula))
    for operators in _BREAKS:
        if cuts := [at for at in outer if formula.startswith(tuple(f" {sign} " for sign in operators), at)]:
            first, *others = _pieces(formula, cuts)
            lines = _lines(first, width)
            for sign, _, operand in (other.partition(" ") for other in others):
                indent = "" if sign in ("RETURN", "||", "&&") else _INDENT
                head, *rest = _lines(operand, width - len(indent))
                lines += [indent + line for line in (f"{sign} {head}", *rest)]
            return lines
    if not formula.endswith(")"):
        return [formula]
    name, _, inside = formula[:-1].partition("(")
    lines = []
    for argument in _pieces(inside, [at + 1 for at in _outer_places(inside) if inside[at] == ","]):
        lines += _lines(argument.removesuffix(","), width - len(_INDENT))
        lines[-1] += "," * argument.endswith(",")
    return [f"{name}(", *(_INDENT + line for line in lines), ")"]


def _outer_places(formula: str) -> Iterator[int]:
    """The places that are inside no brackets and no quotes."""
    depth = 0
    for token in _QUOTED_OR_ONE.finditer(formula):
        depth += {"(": 1, ")": -1}.get(token[0], 0)
        if depth == 0:
            yield token.start()


def _pieces(formula: str, cuts: list[int]) -> list[str]:
    return [formula[start:end].strip() for start, end in zip([0, *cuts], [*cuts, None], strict=True)]
