from core import Sample, population
from core.defaults import Choices
from core.modelling import INFERRED, design_in_use


def test_the_design_kept_for_one_model_is_not_that_of_another_which_could_not_use_it():
    sample = Sample.from_times([3, 5, 8, 8], [1, 1, 1, 0], count=[1, 1, 1, 9])
    weibull = population("weibull", {"shape": 2, "scale": 5}).model
    limited = population("weibull-limited", {"fraction": 0.3, "shape": 2, "scale": 5}).model
    saved = Choices()
    for model in (weibull, limited):
        design_in_use(sample, INFERRED, saved, model)
    reopened = Choices(saved.resolved)
    used = [design_in_use(sample, INFERRED, reopened, each) for each in (weibull, limited)]
    assert [each.value.name for each in used] == ["type-2", "type-1"]
