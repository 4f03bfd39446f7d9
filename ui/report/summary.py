"""The report's first page: each headline and each doubt, with no sentence said twice."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ui.report.contents import Chapter

# Not after what could be a short form in a user's name for a group, as in "St. Louis" or "no. 2".
SENTENCE_BREAK = re.compile(r"(?<=[.?!])(?<!\b[A-Zn][a-z]\.)(?<!\b[A-Z][a-z]{2}\.)\s+(?=[A-Z0-9'])")
# In pixels. So many characters fill a page of Letter, the shorter paper, at the usual size.
USUAL_TYPE, SMALLEST_TYPE, FULL_PAGE = 14.0, 9.0, 3300
A_LINE = 70  # characters' worth of space that a paragraph takes beyond its own


@dataclass(eq=False)
class Point:
    """What one or more sections say. A headline has the numbers of its sections' `doubts`."""

    titles: list[str]
    sentences: list[str]
    doubts: list[int] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join(self.sentences)


@dataclass(frozen=True)
class Summary:
    verdicts: list[Point]
    headlines: list[Point]
    doubts: list[Point]

    def type_size(self, conclusion: str) -> float:
        """Smaller type keeps a long summary on one page, as no doubt may be left out."""
        points = [*self.verdicts, *self.headlines, *self.doubts]
        texts = [*(each.text + ", ".join(each.titles) for each in points), *conclusion.splitlines()]
        fits = USUAL_TYPE * math.sqrt(FULL_PAGE / sum(len(text) + A_LINE for text in [*texts, ""]))
        return round(min(max(fits, SMALLEST_TYPE), USUAL_TYPE), 1)


def summary_of(chapters: Sequence[Chapter]) -> Summary:
    found, said = Summary([], [], []), dict[str, Point]()
    for chapter in chapters:
        title, section = chapter.title, chapter.section
        claims = [_say(found.verdicts, said, title, " ".join(section.verdict))]
        claims += [_say(found.headlines, said, title, text) for text in section.findings[:1]]
        for text in [*section.misfits, *section.warnings]:
            doubt = _say(found.doubts, said, title, text)
            if doubt is not None and doubt in found.doubts:
                for claim in filter(None, claims):
                    claim.doubts = sorted({*claim.doubts, found.doubts.index(doubt) + 1})
    return found


def _say(points: list[Point], said: dict[str, Point], title: str, text: str) -> Point | None:
    """A text that opens as an earlier one did joins it. What was said before is left out."""
    if not text:
        return None
    sentences = list(dict.fromkeys(SENTENCE_BREAK.split(text)))
    new, point = [each for each in sentences if each not in said], said.get(sentences[0])
    if point is None or (new and point not in points):
        points.append(point := Point([], []))
    if point in points and title not in point.titles:
        point.titles.append(title)
    point.sentences += new
    said |= dict.fromkeys(new, point)
    return point
