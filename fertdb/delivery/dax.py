"""Translates a metric's SQL into DAX. It knows only what sql/catalog/metrics/ uses, and fails on anything else."""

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
        case exp.Count(this=exp.Distinct(expressions=[counted])):
            rows, value = _rows_and_value(counted, table)
            return f'COALESCE(COUNTROWS(DISTINCT(SELECTCOLUMNS({rows}, "value", {value}))), 0)'
        case exp.Count():  # no rows give a blank
            rows, value = _rows_and_value(node.this, table)
            return f"COALESCE(COUNTX({rows}, {value}), 0)"
    raise ValueError(f"There is no DAX for {node.sql()}")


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
