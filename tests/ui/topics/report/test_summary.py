from ui.report.contents import Chapter
from ui.report.summary import SMALLEST_TYPE, USUAL_TYPE, summary_of
from ui.results.section import Section

MISFIT = "Weibull does not fit (p = 0.01). By age 1.5, 30% had failed."


def summary(**sections):
    return summary_of([Chapter(name, name, each, {}) for name, each in sections.items()])


def rows(points):
    return [(each.titles, each.text, each.doubts) for each in points]


def test_every_doubt_is_spelled_out_once_and_tied_to_each_headline_that_it_concerns():
    headline = "10% fail by 5 hours. But the model does not fit."
    found = summary(
        Data=Section(["9 units."], ["A row was left out."]),
        Fit=Section(
            [headline, "More."], ["A row was left out.", MISFIT], misfits=[MISFIT], verdict=["Met."]
        ),
        Intervals=Section([headline], [f"{MISFIT} Wald limits miss."]),
        Forecast=Section(["3 will fail. But the model does not fit."], [MISFIT]),
        Groups=Section(["No difference."]),
    )
    assert rows(found.verdicts) == [(["Fit"], "Met.", [1, 2])]
    assert rows(found.headlines) == [
        (["Data"], "9 units.", [1]),
        (["Fit", "Intervals"], headline, [1, 2]),
        (["Forecast"], "3 will fail.", [2]),
        (["Groups"], "No difference.", []),
    ]
    assert rows(found.doubts) == [
        (["Data", "Fit"], "A row was left out.", []),
        (["Fit", "Intervals", "Forecast"], f"{MISFIT} Wald limits miss.", []),
    ]


def test_a_long_summary_gets_smaller_type_and_loses_nothing():
    long = summary(Fit=Section(["Short."], [f"Doubt {n}{' word' * 40}." for n in range(18)]))
    assert len(long.doubts) == 18 and SMALLEST_TYPE < long.type_size("") < USUAL_TYPE
    assert long.type_size("A line.\n" * 10) < long.type_size("")
    assert summary(Fit=Section(["Short."])).type_size("") == USUAL_TYPE


def test_a_full_stop_in_a_name_does_not_end_a_sentence():
    doubts = [f"Group {name} has few failures." for name in ("St. Paul", "St. Louis", "no. 2")]
    assert [each.text for each in summary(Groups=Section(["Alike."], doubts)).doubts] == doubts
