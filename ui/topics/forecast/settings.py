"""The Forecast page's section of a project. The model and the level are those of the fit."""

from core.errors import Schema
from core.forecast.outlook import Outlook
from ui.results.formatting import typed_numbers
from ui.settings.modelling import DesignSettings, FitSettings


class Settings(Schema):
    """Core judges the values, so that every route refuses them in the same words."""

    horizon: float | None = None
    periods: int | None = None
    rate: float | None = None
    warranty: float | None = None
    shipments: str = ""
    cost: float | None = None
    service_level: float = 95.0
    back_test: int | None = None
    planned_cost: float | None = None
    unplanned_cost: float | None = None
    replicates: int | None = None
    fit: FitSettings = FitSettings()
    design: DesignSettings = DesignSettings()

    @property
    def outlook(self) -> Outlook:
        return Outlook(
            self.horizon,
            self.periods,
            self.rate,
            self.warranty,
            tuple(typed_numbers(self.shipments, "Future shipments")),
            self.cost,
            self.service_level / 100,
            self.back_test,
        )


SECTIONS = {"forecast": Settings}
