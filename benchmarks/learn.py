"""Each lesson, from its controls to its chart, in processor time: python -m benchmarks.learn"""

from functools import partial

from benchmarks.timing import best_seconds
from tests.ui.topics.learn.corners import corners
from ui.topics.learn.findings import LESSONS
from ui.topics.learn.findings.lesson import Lesson
from ui.topics.learn.settings import Values


def answer(lesson: Lesson, values: Values) -> None:
    lesson.teach(**values).section.charts[0].draw().to_json()


def main() -> None:
    print(f"{'Seconds':24}{'Defaults':>9}{'Worst':>7}  at")
    for lesson in LESSONS.values():
        usual = best_seconds(partial(answer, lesson, lesson.read({})[0]))
        worst = max(corners(lesson), key=lambda at: best_seconds(partial(answer, lesson, at), 1))
        slowest = best_seconds(partial(answer, lesson, worst))
        print(f"{lesson.name:24}{usual:9.2f}{slowest:7.2f}  {worst}", flush=True)


if __name__ == "__main__":
    main()
