"""Puts the forms of a graph into the two that SimGrid reads: an edge list, or edges between numbered nodes."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from typing import Any

from . import numpy
from .data import as_table, has_geometry, is_frame


def as_graph(graph: Any, data: Any) -> Any:
    """Data that are polygons give their own graph."""
    if graph is None and has_polygons(data):
        return {"numbered": {**of_polygons(data), "are_rows": True}}
    if has_polygons(graph):
        return {"numbered": of_polygons(graph)}
    if isinstance(graph, Mapping):
        return as_table(graph) if "from" in graph else {"numbered": of_neighbours(graph)}
    if is_frame(graph) and set(graph.index) == set(graph.columns):
        return {"numbered": of_matrix(graph[graph.index].to_numpy(dtype=float), graph.index)}
    if not is_frame(graph) and len(getattr(graph, "shape", ())) == 2 and graph.shape[0] == graph.shape[1]:
        return {"numbered": of_matrix(graph, range(1, graph.shape[0] + 1))}
    return as_table(graph)


def has_polygons(value: Any) -> bool:
    return has_geometry(value) and bool(value.geometry.geom_type.isin(["Polygon", "MultiPolygon"]).all())


def numbered(nodes: Iterable[Any], starts: Iterable[int], ends: Iterable[int]) -> dict[str, Any]:
    return {"nodes": list(nodes), "from": [int(start) + 1 for start in starts], "to": [int(end) + 1 for end in ends]}


def of_polygons(shapes: Any) -> dict[str, Any]:
    geopandas = sys.modules["geopandas"]
    outlines = geopandas.GeoDataFrame(geometry=list(shapes.geometry))
    pairs = geopandas.sjoin(outlines, outlines, predicate="intersects")
    return numbered(shapes.index.tolist(), pairs.index, pairs["index_right"])


def of_neighbours(neighbours: Mapping[Any, Iterable[Any]]) -> dict[str, Any]:
    places = {node: place for place, node in enumerate(neighbours)}
    pairs = [(node, other) for node, others in neighbours.items() for other in others]
    for node, other in pairs:
        if other not in places:
            raise ValueError(f"'graph' gives {node!r} the neighbour {other!r}, which has no entry of its own")
    return numbered(places, (places[node] for node, _ in pairs), (places[other] for _, other in pairs))


def of_matrix(weights: Any, nodes: Iterable[Any]) -> dict[str, Any]:
    weights = weights.tocsr() if hasattr(weights, "tocsr") else weights
    starts, ends = weights.nonzero()
    return {**numbered(nodes, starts, ends), "weight": numpy.asarray(weights[starts, ends], dtype=float).ravel()}
