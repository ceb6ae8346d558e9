"""One real data set, as a built-in model takes it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import pandas

from .errors import StudyError

ROLES = ("response", "region", "time", "exposure", "trials")


class ModelData:
    def __init__(
        self, frame: pandas.DataFrame, roles: Mapping[str, str], covariates: list[str], graph: Any, rows_are_regions: bool
    ) -> None:
        self.frame, self.roles, self.covariates = frame.copy(), roles, covariates
        for name in set(covariates).intersection(ROLES):
            raise StudyError(f"the covariate {name!r} has a name that SimGrid uses itself; rename the column")
        require_columns(frame, roles.values(), "data")
        self.shapes = self._shapes() if graph is None and ("region" in roles or rows_are_regions) else None
        self.graph = self.shapes if graph is None else graph
        if self.is_by_row and not frame.index.is_unique:
            raise StudyError("each row is a region, so the index of data must not repeat; give region, or reset the index")

    @property
    def is_by_row(self) -> bool:
        return "region" not in self.roles and self.graph is not None

    def rows(self, frame: pandas.DataFrame, place: str) -> pandas.DataFrame:
        """The columns that the model reads, each named after its role."""
        require_columns(frame, [*self.roles.values(), *self.covariates], place)
        columns = {**self.roles, **{str(name): name for name in self.covariates}}
        rows = pandas.DataFrame({name: frame[column].array for name, column in columns.items()})
        if self.is_by_row:
            rows["region"] = self.frame.index.astype(str)
        return rows

    def _shapes(self) -> Any:
        """One shape for each region, by its id. None unless the data are polygons."""
        if not hasattr(type(self.frame), "geometry") or not self.frame.geom_type.isin(["Polygon", "MultiPolygon"]).all():
            return None
        shapes = self.frame.geometry.copy()
        shapes.index = pandas.Index(self.frame[self.roles["region"]] if "region" in self.roles else self.frame.index)
        if shapes.to_wkb().groupby(level=0).nunique().max() > 1:
            raise StudyError("the rows of a region have different polygons; join them with dissolve, or give graph")
        return shapes[~shapes.index.duplicated()].rename_axis(None)


def require_columns(frame: pandas.DataFrame, columns: Iterable[str], place: str) -> None:
    for name in columns:
        if name not in frame.columns:
            raise StudyError(f"{place} has no column {name!r}")
