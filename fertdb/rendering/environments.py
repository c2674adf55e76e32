"""Jinja, plain and for table macros. For those, a template's `if`, `for`, `and`, `or`, `not` and `in` can wait."""

import hashlib
import itertools
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2 import nodes
from jinja2.visitor import NodeTransformer

from fertdb.rendering import deferred
from fertdb.rendering.keys import Keys
from fertdb.resources import SQL

MACROS = "macros"


class _CompiledTemplates(jinja2.FileSystemBytecodeCache):
    """Saves each command the half second of compiling. Jinja keeps them in a temporary folder of the user's own."""

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


def cache_folder() -> Path:
    """A temporary folder that only this user can write to."""
    try:
        return Path(_CompiledTemplates().directory)
    except RuntimeError as error:
        raise OSError(str(error)) from error


@cache
def environment(deferring: bool) -> jinja2.Environment:
    kind = _Deferring if deferring else jinja2.Environment
    made = kind(loader=jinja2.FunctionLoader(_source), undefined=jinja2.StrictUndefined)
    made.filters |= {"unweighted": _unweighted, "join": deferred.joined, **_WAITING}
    compiler = hashlib.sha256(Path(__file__).read_bytes()).hexdigest()[:12]
    with suppress(OSError, RuntimeError):
        made.bytecode_cache = _CompiledTemplates(pattern=f"fertdb-{compiler}{kind.__name__}-%s.cache")
    return made


def _source(name: str) -> str:
    paths = sorted(SQL.glob("macros/*.sql")) if name == MACROS else [Path(name)]
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def _unweighted(count: str) -> str:
    """The column that holds how many people are behind a weighted count."""
    return f"unweighted_{count}"


def _among(name: Any, members: Any) -> deferred.Truth:
    return deferred.among(name, members) if isinstance(members, list | tuple | dict | Keys) else name in members


_WAITING: dict[str, Any] = {
    "among": _among,
    "choose": deferred.choose,
    "closing": deferred.closing,
    "may_fail": lambda value: deferred.truth(value) is not True,
    "may_hold": lambda value: deferred.truth(value) is not False,
    "none_of": deferred.none_of,
    "opening": deferred.opening,
    "presence": deferred.presence,
    "truth": deferred.truth,
}


def _filtered(name: str, value: nodes.Expr, *arguments: nodes.Expr) -> nodes.Expr:
    return nodes.Filter(value, name, list(arguments), [], None, None)


def _between_marks(condition: nodes.Expr, body: list[nodes.Node]) -> list[nodes.Node]:
    return [nodes.Output([_filtered("opening", condition)]), *body, nodes.Output([_filtered("closing", condition)])]


def _chosen(test: nodes.Expr, then: nodes.Expr, otherwise: nodes.Expr) -> nodes.Expr:
    """A branch that can't apply is not evaluated, as in plain Jinja."""
    return _filtered(
        "choose",
        test,
        nodes.CondExpr(_filtered("may_hold", test), then, nodes.Const(None)),
        nodes.CondExpr(_filtered("may_fail", test), otherwise, nodes.Const(None)),
    )


class _Waiting(NodeTransformer):
    """Rewrites a parsed template so that it renders every branch that may apply."""

    def __init__(self) -> None:
        self._numbers = itertools.count()

    def visit_If(self, node: nodes.If) -> list[nodes.Node]:
        if node.elif_:
            following, *rest = node.elif_
            node = nodes.If(node.test, node.body, [], [nodes.If(following.test, following.body, rest, node.else_)])
        self.generic_visit(node)
        name = f"_holds_{next(self._numbers)}"
        holds = nodes.Name(name, "load")
        rewritten: list[nodes.Node] = [
            nodes.Assign(nodes.Name(name, "store"), _filtered("truth", node.test)),  # type: ignore[arg-type]
            nodes.If(_filtered("may_hold", holds), _between_marks(holds, node.body), [], []),
        ]
        if node.else_:
            otherwise = _between_marks(_filtered("none_of", holds), node.else_)
            rewritten.append(nodes.If(_filtered("may_fail", holds), otherwise, [], []))
        return rewritten

    def visit_For(self, node: nodes.For) -> nodes.Node:
        self.generic_visit(node)
        if isinstance(node.target, nodes.Name) and node.target.name != "_":
            node.body = _between_marks(_filtered("presence", nodes.Name(node.target.name, "load")), node.body)
        return node

    def visit_CondExpr(self, node: nodes.CondExpr) -> nodes.Node:
        self.generic_visit(node)
        return _chosen(node.test, node.expr1, node.expr2 or nodes.Const(""))

    def visit_Or(self, node: nodes.Or) -> nodes.Node:
        self.generic_visit(node)
        return _chosen(node.left, node.left, node.right)

    def visit_And(self, node: nodes.And) -> nodes.Node:
        self.generic_visit(node)
        return _chosen(node.left, node.right, node.left)

    def visit_Not(self, node: nodes.Not) -> nodes.Node:
        self.generic_visit(node)
        return _filtered("none_of", node.node)

    def visit_Compare(self, node: nodes.Compare) -> nodes.Node:
        self.generic_visit(node)
        if [operand.op for operand in node.ops] not in (["in"], ["notin"]):
            return node
        found = _filtered("among", node.expr, node.ops[0].expr)
        return found if node.ops[0].op == "in" else _filtered("none_of", found)


class _Deferring(jinja2.Environment):
    def _generate(self, source: nodes.Template, *arguments: Any, **options: Any) -> str:
        rewritten = _Waiting().visit(source)
        rewritten.set_lineno(1).set_environment(self)
        return super()._generate(rewritten, *arguments, **options)
