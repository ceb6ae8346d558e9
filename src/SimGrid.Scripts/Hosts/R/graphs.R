# Puts the forms of a graph into the two that SimGrid reads: an edge list, or edges between numbered nodes.

numbered_graph <- function(nodes, size, from, to, weight = NULL) {
  if (is.null(nodes)) nodes <- seq_len(size)
  edges <- list(nodes = as.character(nodes), from = as.integer(from), to = as.integer(to))
  edges$weight <- if (!is.null(weight)) as.double(weight)
  list(numbered = edges)
}

# spdep writes an island's neighbours as a single 0.
graph_of_neighbours <- function(neighbours, nodes, weights = NULL) {
  linked <- lapply(neighbours, function(its) its[its > 0L])
  numbered_graph(nodes, length(linked), rep(seq_along(linked), lengths(linked)), unlist(linked), unlist(weights))
}

# Without their reference system the shapes are compared on a plane, which also takes outlines that cross themselves.
graph_of_polygons <- function(shapes) {
  outlines <- sf::st_set_crs(sf::st_geometry(shapes), NA)
  graph_of_neighbours(sf::st_intersects(outlines), if (is.data.frame(shapes)) row.names(shapes) else names(shapes))
}

graph_of_matrix <- function(weights) {
  if (!is.null(rownames(weights)) && setequal(rownames(weights), colnames(weights))) {
    weights <- weights[, rownames(weights), drop = FALSE]
  }
  linked <- weights != 0 | is.na(weights)
  cells <- if (isS4(weights)) Matrix::which(linked, arr.ind = TRUE) else which(linked, arr.ind = TRUE)
  nodes <- if (is.null(rownames(weights))) colnames(weights) else rownames(weights)
  numbered_graph(nodes, nrow(weights), cells[, 1L], cells[, 2L], weights[cells])
}

has_polygons <- function(x) inherits(x, c("sf", "sfc")) && all(sf::st_dimension(x) %in% 2L)

is_adjacency <- function(x) (is.matrix(x) || inherits(x, "Matrix")) && nrow(x) == ncol(x) && !"from" %in% colnames(x)

# Data that are polygons give their own graph.
as_graph <- function(graph, data) {
  if (is.null(graph) && has_polygons(data)) return(list(numbered = c(graph_of_polygons(data)$numbered, are_rows = TRUE)))
  if (inherits(graph, "listw")) return(graph_of_neighbours(graph$neighbours, attr(graph, "region.id"), graph$weights))
  if (inherits(graph, "nb")) return(graph_of_neighbours(graph, attr(graph, "region.id")))
  if (has_polygons(graph)) return(graph_of_polygons(graph))
  if (is_adjacency(graph)) graph_of_matrix(graph) else as_table(graph)
}
