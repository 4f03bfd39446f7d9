"""A forecast in words, tables and charts."""

from __future__ import annotations

import math

import pandas as pd

from core.forecast.back_testing import BackTest
from core.forecast.forecasting import Forecast
from core.forecast.prediction import Counts, Prediction
from core.phrases import LISTED, counted, listed, number, percent, singular, time_text
from core.significance import ALPHA
from core.triangle import AGE_LABELS
from ui.results import wording
from ui.results.dataset import Dataset
from ui.results.section import Chart, Explanation, Section, Table
from ui.topics.forecast import charts
from ui.topics.forecast.charts import count_text
from ui.topics.forecast.settings import Settings

NAMED_CAUSES = 4
METHOD = [
    Explanation(
        "A unit that works at age a fails within a further h with the chance below, where S is "
        "the reliability. The expected count adds this up over the units, and the count itself is "
        "a sum of binomials.",
        r"p = 1 - \frac{S(a + h)}{S(a)}",
    ),
    Explanation(
        "The data are simulated again from the fit, and refitted. The count's distribution is "
        "averaged over those refits, with Efron's correction for their bias, and its quantiles "
        "are the prediction limits and the spares. Under Automatic they are the outermost of "
        "every model that the data cannot rule out.",
        r"P(K \le k) = \operatorname{mean}_b P(K \le k \mid \hat\theta_b)",
    ),
]
LOTS = Explanation(
    "If the lots are alike, the returns at each age fall on them in proportion to their units "
    "at risk, whatever the life distribution. Each lot's p-value is the chance of as many "
    "returns as it had, raised by Holm's method to allow for the number of lots."
)


class CountWording:
    def __init__(self, dataset: Dataset, found: Forecast, settings: Settings) -> None:
        self.dataset, self.found, self.settings = dataset, found, settings
        self.triangle, self.confidence = dataset.sample.triangle, settings.fit.confidence
        self.what = "returns" if self.triangle else "failures"
        side, level = self.confidence.side, percent(self.confidence.level, 6)
        self.limits = f"{level} prediction limits" if side == "two" else f"{level} {side} limit"

    def add_to(self, section: Section) -> None:
        dataset, found, said = self.dataset, self.found, (self.what, self.limits)
        section.findings += [self._headline(), " ".join(self._consequences())]
        section.warnings += found.warnings
        section.notes += found.notes
        section.explanations += METHOD
        section.results |= self._results(self.what, found.total) | {"spares": found.spares}
        section.charts += [
            Chart("In total", lambda: charts.total_chart(dataset, found, *said)),
            Chart("By period", lambda: charts.periods_chart(dataset, found, *said)),
        ]
        section.tables.append(Table(f"{self.what.capitalize()} by period", self._by_period()))
        if found.cost:
            section.results |= self._results("cost", found.cost)
        if found.causes:
            self._add_causes(section)
        checks = [self._add_back_test(section, found.back_test)] if found.back_test else []
        if any(not math.isnan(lot.p_value) for lot in found.lots):
            checks.append(self._add_lots(section))
        section.findings += [" ".join(checks)] * bool(checks)
        if found.conventions:
            section.tables.append(self._conventions())

    def _headline(self) -> str:
        found, total = self.found, self.found.total
        unit, horizon = self.dataset.unit or "time units", found.use[-1]
        span = singular(unit) if horizon == 1 and self.triangle else time_text(horizon, unit, 6)
        covered = " and under warranty" * math.isfinite(found.last_age)
        among = [
            f"the {counted(found.running, 'unit')} still running{covered}" * bool(found.running),
            f"{found.shipped:,} yet to be shipped" * bool(found.shipped),
        ]
        expected, limits = count_text(total.estimate), self._within(total, again=False)
        noun = self.what.removesuffix("s") if expected == "1" else self.what
        whose = listed(filter(None, among))
        return f"Expect {expected} {noun} in the next {span}{limits}, from {whose}."

    def _within(self, each: Prediction, *, again: bool = True) -> str:
        """Two-sided limits are named only the first time."""
        ends = [_amount(end) for end in (each.lower, each.upper) if not math.isnan(end)]
        return f" ({f'{self.limits} ' * (not again or len(ends) == 1)}{' to '.join(ends)})"

    def _consequences(self) -> list[str]:
        found, level = self.found, f"{self.settings.service_level:g}%"
        told = [f"A stock of {counted(found.spares, 'spare')} covers that with {level} certainty."]
        if found.cost:
            told.append(f"The cost is {_amount(found.cost.estimate)}{self._within(found.cost)}.")
        if found.causes:
            ranked = sorted(found.causes.items(), key=lambda each: -each[1].total.estimate)
            shares = (f"{count_text(each.total.estimate)} from {name}" for name, each in ranked)
            told.append(f"By cause: {listed(shares, most=NAMED_CAUSES)}.")
        return told

    def _results(self, name: str, each: Prediction) -> dict[str, float]:
        sides = wording.limit_names(self.confidence)
        return {name: each.estimate} | {f"{s} limit of {name}": getattr(each, s) for s in sides}

    def _cells(self, each: Prediction, lead: str = "") -> dict[str, float]:
        cells = {"Expected": each.estimate} | {
            column: int(getattr(each, side))
            for side, column in wording.limit_names(self.confidence).items()
        }
        return {f"{lead}{name.lower()}" if lead else name: cell for name, cell in cells.items()}

    def _rows(
        self, counts: Counts, first: int, ends: tuple[float, ...], label: str
    ) -> pd.DataFrame:
        if self.triangle:
            calendar = self.triangle.calendar
            periods = {
                calendar.period.capitalize(): [
                    calendar.name(first + n) for n in range(len(counts.periods))
                ]
            }
            frame = pd.DataFrame(periods)
        else:
            unit = f" ({self.dataset.unit})" * bool(self.dataset.unit)
            frame = pd.DataFrame({"Period": range(1, len(ends) + 1), label + unit: ends})
        return frame.join(pd.DataFrame(map(self._cells, counts.periods)))

    def _by_period(self) -> pd.DataFrame:
        found = self.found
        frame = self._rows(found, 1, found.use, "Use by its end")
        frame = frame.join(pd.DataFrame(self._cells(each, "So far, ") for each in found.so_far))
        for name, cause in found.causes.items():
            frame[f"From {name}"] = cause.periods
        if cost := self.settings.cost:
            frame["Expected cost"] = cost * frame["Expected"]
        return frame

    def _add_causes(self, section: Section) -> None:
        causes = self.found.causes.items()
        rows = [{"Cause": name} | self._cells(c.total) | {"Spares": c.spares} for name, c in causes]
        caption = (
            "The expected counts add up to the total. The limits and spares hold for each alone."
        )
        section.tables.append(
            Table(f"{self.what.capitalize()} by cause", pd.DataFrame(rows), caption)
        )
        for name, cause in causes:
            section.results |= self._results(f"{self.what} from {name}", cause.total)

    def _add_back_test(self, section: Section, test: BackTest) -> str:
        dataset, hidden, total = self.dataset, len(test.happened), test.counts.total
        caption = f"The model is fitted again without the hidden periods: {test.model}."
        if self.triangle:
            period = self.triangle.calendar.period
            without = f"the last {period if hidden == 1 else counted(hidden, period)}"
        else:
            without = f"the ages past {dataset.time(test.ages[0], 6)}"
            caption += " These data have no calendar, so the greatest ages are hidden."
        frame = self._rows(test.counts, 1 - hidden, test.ages[1:], "Age at its end")
        section.tables.append(Table("Back-test", frame.assign(Happened=test.happened), caption))
        section.charts.append(
            Chart(
                "Back-test",
                lambda: charts.back_test_chart(dataset, test, self.what, self.limits),
                caption,
            )
        )
        section.results |= self._results("back-test", total)
        ends = self._within(total)
        return (
            f"A back-test on {without} forecast {count_text(total.estimate)}{ends}, and there "
            f"{'was' if sum(test.happened) == 1 else 'were'} {sum(test.happened):,}."
        )

    def _add_lots(self, section: Section) -> str:
        lots = self.found.lots
        caption = (
            "Each lot is set against the others at the same ages. If all are alike, the chance "
            f"that any is flagged is at most {percent(ALPHA)}."
        )
        columns = ["Lot", "Shipped", "Returns", "At shared ages", "Expected there", "p-value"]
        frame = pd.DataFrame([vars(lot).values() for lot in lots], columns=columns)
        frame["Flagged"] = [lot.flagged for lot in lots]
        section.tables.append(Table("Lots", frame, caption, folded=True))
        section.charts.append(Chart("Lots", lambda: charts.lots_chart(lots), caption))
        section.explanations.append(LOTS)
        flagged = [lot for lot in lots if lot.flagged]
        section.results["lots flagged"] = len(flagged)
        if not flagged:
            return "No lot returns more than chance allows."
        if len(flagged) > 1:
            names = listed((lot.name for lot in flagged), most=LISTED)
            return f"The lots {names} return more than chance allows."
        lot = flagged[0]
        return (
            f"The lot {lot.name} returns more than chance allows: {lot.compared:,} against "
            f"{count_text(lot.expected)}."
        )

    def _conventions(self) -> Table:
        assert self.triangle is not None
        in_use = self.triangle.convention.ages
        rows = [(AGE_LABELS[a], total, a == in_use) for a, total in self.found.conventions.items()]
        frame = pd.DataFrame(rows, columns=["Ages of returns", "Expected", "In use"])
        caption = self.triangle.convention.describe(self.triangle.calendar.period)
        return Table("The total under each age convention", frame, caption, folded=True)


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value % 1 == 0 or value >= 100 else number(value, 3)
