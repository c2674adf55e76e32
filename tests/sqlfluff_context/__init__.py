"""Gives sqlfluff the names that templates use, so that it lints the SQL that fertdb really renders."""

from fertdb.rendering.renderer import Renderer

globals().update(Renderer(dimensions=()).context, what="births", events=True)
