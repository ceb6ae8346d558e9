from typing import Any

import numpy
import pandas
import pytest

import simgrid


def squares() -> tuple[Any, Any]:
    geopandas, shapely = pytest.importorskip("geopandas"), pytest.importorskip("shapely.geometry")
    rng = numpy.random.default_rng(1)
    cells = [(row, column) for row in range(5) for column in range(6)]
    x = rng.normal(size=30)
    columns = {"name": [f"r{row}c{column}" for row, column in cells], "x": x, "y": 2 * x + rng.normal(size=30)}
    frame = geopandas.GeoDataFrame(columns, geometry=[shapely.box(row, column, row + 1, column + 1) for row, column in cells])
    return frame, numpy.abs(numpy.array(cells)[:, None] - numpy.array(cells)).max(axis=2) == 1


def network(data: Any, **arguments: Any) -> Any:
    return simgrid.fit_model(
        "network-regression", data, "y", "x", family="gaussian", hot_zones=False, progress=False, **arguments)


def test_every_form_of_a_graph_gives_the_same_fit() -> None:
    frame, touch = squares()
    table, names = pandas.DataFrame(frame.drop(columns="geometry")), frame["name"].to_numpy()
    sparse = pytest.importorskip("scipy.sparse").coo_matrix(touch)
    named = pandas.DataFrame(touch, names, names).iloc[::-1]
    lists = {name: list(names[row]) for name, row in zip(names, touch)}

    fit = network(frame)

    expected = fit.coef("mean").to_numpy()
    assert network(table, graph=sparse).coef("mean").to_numpy() == pytest.approx(expected)
    for graph in (touch, named, lists):
        assert network(table, graph=graph, region="name").coef("mean")[names].to_numpy() == pytest.approx(expected)
    assert list(fit.coef().columns) == ["intercept", "x"]
    assert "A fit of network-regression to 30 rows" in repr(fit)
    assert fit.predict()["estimate"].tolist() == expected.tolist()
    pytest.importorskip("matplotlib").use("agg")
    assert fit.plot().collections[0].get_array().tolist() == pytest.approx(expected)


def test_missing_responses_and_new_rows_are_predicted_as_by_least_squares() -> None:
    rng = numpy.random.default_rng(2)
    data = pandas.DataFrame({"x": rng.uniform(10, 20, 80)}, index=[f"row {i}" for i in range(80)])
    data["y"] = 3 * data["x"] + rng.normal(size=80)
    line = numpy.polyfit(data["x"][1:], data["y"][1:], 1)
    data.loc["row 0", "y"] = numpy.nan

    fit = simgrid.fit_model("varying-coefficients", data, "y", ["x"], progress=False)

    assert fit.coef("prediction").to_dict() == {"row 0": pytest.approx(numpy.polyval(line, data["x"].iloc[0]), abs=0.02)}
    found = fit.predict(pandas.DataFrame({"x": [18, 12]}, index=[7, 3]))["estimate"]
    assert found.to_dict() == pytest.approx({7: numpy.polyval(line, 18), 3: numpy.polyval(line, 12)}, abs=0.02)
    pytest.importorskip("matplotlib").use("agg")
    ticks, heights = fit.plot().lines[0].get_data()
    assert heights == pytest.approx(numpy.polyval(line, ticks), abs=0.02)
