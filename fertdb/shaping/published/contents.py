"""Of a table that holds several things, such as counts beside rates, keeps the one that the load is for."""

from fertdb.messages import flag, listed
from fertdb.shaping import headings
from fertdb.shaping.published.figures import lines
from fertdb.shaping.published.frame import HEADING, Frame
from fertdb.shaping.questions import Questions
from fertdb.vocabulary import phrases
from fertdb.vocabulary.labels import ALL
from fertdb.vocabulary.senses import Fit, Sense, foreign_to


def may_name(frame: Frame, at: int, figures: int) -> bool:
    """Whether a column may say what its row's figure is. Notes do not, and a heading such as "births" has said it."""
    raw, names = frame.raw, phrases.parse(frame.raw.headings[at]).says("name")
    is_said = Sense.of(lines(raw.headings[figures])).quantity or raw.headings[figures].casefold() in frame.table.numbers
    return raw.headings[at] in raw.hints.dimensions or "unit" in names or not (is_said or "note" in names)


def choose(frame: Frame, at: int, questions: Questions) -> None:
    """`at` is a column of labels. A word such as "index" in the name of a place must not drop that place."""
    if frame.is_spoken_for(at) and not frame.is_made(at):
        return
    said = {text: [*lines(text), *frame.raw.hints.about.get(text, ())] for text in frame.values(at)}
    fits = {text: Sense.of(own).fit(frame.count) for text, own in said.items()}
    fits |= dict.fromkeys([*_of_fathers(frame, said), *_wider_totals(said, fits, frame.count)], Fit.WRONG)
    least = Fit.SILENT if Fit.SUITS in fits.values() else Fit.OUTRANKED
    kept = [text for text, fit in fits.items() if fit >= least]
    others = [text for text, fit in fits.items() if fit < least]
    if frame.is_spoken_for(at) and not kept:
        return
    heading = frame.raw.headings[at]
    is_sure = (
        2 * sum(fit != Fit.SILENT for fit in fits.values()) > len(fits)
        or bool(_of_fathers(frame, said))
        or not any(phrases.parse(line).rest for text in others for line in said[text])
        or (heading == HEADING and all(any(phrases.parse(line).labels for line in said[text]) for text in kept))
    )
    if not others or not is_sure:
        return
    shown = listed((f'"{headings.on_one_line(text)}"' for text in others), 4)
    if kept:
        frame.keep(at, kept)
        frame.remark(f"passed over, as they are not {frame.count}: {shown}")
    elif not frame.mapper.mapped(frame.table, frame.count) and _describes_figures(frame, at):
        questions.ask(
            f"{frame.raw.name} holds {shown}, and not {frame.count}. Load it as the table that it is. If these are "
            f"{frame.count} all the same, say which: {flag('where', f'{heading}=VALUE')}."
        )


def _says(own: list[str], kind: str) -> set[str]:
    return {value for line in own for value in phrases.parse(line).says(kind)}


def _of_fathers(frame: Frame, said: dict[str, list[str]]) -> list[str]:
    """The same births may be counted twice: by their mothers, and by their fathers."""
    parents = {text: _says(own, "parent") for text, own in said.items()}
    has_both = frame.table.name in ("births", "rates") and {"mother"} in parents.values()
    return [text for text, own in parents.items() if has_both and own == {"father"}]


def _wider_totals(said: dict[str, list[str]], fits: dict[str, Fit], count: str) -> list[str]:
    """Beside "Live births" and "Stillbirths", "Total births" is their sum."""

    def words(own: list[str]) -> set[str]:
        parsed = map(phrases.parse, own)
        return {
            one.text[piece.start : piece.end].casefold()
            for one in parsed
            for piece in one.pieces
            if piece.kind == "quantity"
        }

    totals = [text for text, own in said.items() if ALL in _says(own, "general")]
    named = [words(own) for text, own in said.items() if fits[text] == Fit.SUITS and text not in totals and words(own)]
    has_others = any(_says(own, "quantity") & foreign_to(count) for own in said.values())
    return [text for text in totals if has_others and named and words(said[text]) not in named]


def _describes_figures(frame: Frame, at: int) -> bool:
    """A column may also name the source, as in "Population register"."""
    heading, senses = frame.raw.headings[at], [Sense.of(lines(text)) for text in frame.values(at)]
    is_unit = "unit" in phrases.parse(heading).says("name")
    is_clear = not any(phrases.parse(text).rest for text in frame.values(at))
    is_otherwise = all(sense.is_relative or sense.quantity & foreign_to(frame.count) for sense in senses)
    return heading == HEADING or (is_otherwise and (is_unit or is_clear or heading in frame.raw.hints.dimensions))
