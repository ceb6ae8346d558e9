interval_columns <- c("estimate", "se", "lower", "upper")

#' Fit a built-in model to one data set
#'
#' Runs a study of one fit, so parameters can be tuned, and a fit that was interrupted continues if it has an `out`. Rows whose
#' response is missing are predicted.
#'
#' @param model The name of a built-in model, such as `"network-regression"`.
#' @param data A data frame or an sf object. Polygons that touch are neighbours, unless you give `graph`.
#' @param response,covariates,region,time,exposure,trials Names of columns. Without `region`, each row of data that have a graph
#'   is a region. A response with `exposure` is a Poisson count and one with `trials` is binomial, unless you give `family`.
#' @param graph An nb or listw list, an adjacency matrix, polygons, or a data frame with the columns `from` and `to`.
#' @param ... The model's parameters. For `plot()`, those of the plot.
#' @param seed,out,workers,progress,slurm,sbatch As in [run_study()].
#' @return A fit, which holds its `estimates`, its `figures`, its `warnings` and its `study`. `coef()` gives a target's estimates
#'   by name. `predict()` gives a data frame with an estimate and an interval for each row, for which it fits the model again.
#'   For `network-regression` it gives the regions' fitted means, and takes no `newdata`.
#' @examplesIf simgrid:::has_program()
#' fit <- fit_model("monotone", cars, response = "dist", covariates = "speed", progress = FALSE)
#' plot(fit)
#' @export
fit_model <- function(model, data, response, covariates = NULL, ..., region = NULL, time = NULL, exposure = NULL, trials = NULL,
                      graph = NULL, seed = 1, out = tempfile("fit-"), workers = NULL, progress = TRUE, slurm = NULL,
                      sbatch = NULL) {
  if (!is.character(model) || length(model) != 1L) refuse("model must be the name of a built-in model")
  if (!is.data.frame(data)) refuse("data must be a data frame or an sf object, not a ", class(data)[1L])

  roles <- Filter(Negate(is.null), mget(c("response", "region", "time", "exposure", "trials")))
  for (role in names(roles)) {
    if (!is.character(roles[[role]]) || length(roles[[role]]) != 1L) refuse(role, " must be the name of a column")
  }
  parameters <- list(...)
  parameters$family <- parameters[["family"]] %||% if (!is.null(exposure)) "poisson" else if (!is.null(trials)) "binomial"
  fit <- list(
    model = model, parameters = parameters, roles = roles, covariates = covariates, data = data, graph = graph,
    running = mget(c("seed", "workers", "progress", "slurm", "sbatch"))
  )
  fit$graph <- graph %||% shapes_of(fit)
  rows <- model_rows(fit, data, "data")
  structure(c(fit, run_model(fit, rows[is.na(rows$response), , drop = FALSE], out)), class = "simgrid_fit")
}

# One shape for each region, named by its id. NULL unless the data are polygons. A monotone surface needs many rows, so for that
# model a row is no region.
shapes_of <- function(fit) {
  region <- fit$roles$region
  has_polygons <- inherits(fit$data, "sf") && all(sf::st_dimension(fit$data) %in% 2L)
  if (!has_polygons || (is.null(region) && fit$model == "monotone")) return(NULL)

  require_columns(fit$data, region, "data")
  ids <- if (is.null(region)) row.names(fit$data) else id_texts(fit$data[[region]])
  shapes <- unname(sf::st_geometry(fit$data))
  if (!all(mapply(identical, shapes, shapes[match(ids, ids)]))) {
    refuse("The rows of a region have different polygons; join them with sf::st_union, or give graph")
  }
  stats::setNames(shapes, ids)[!duplicated(ids)]
}

id_texts <- function(ids) if (is.numeric(ids)) sprintf("%.15g", ids) else as.character(ids)

require_columns <- function(data, columns, place) {
  for (name in setdiff(columns, names(data))) refuse(place, " has no column ", quoted(name), suggestion(name, names(data)))
}

# The columns that the model reads, each named after its role.
model_rows <- function(fit, data, place) {
  require_columns(data, c(unlist(fit$roles), fit$covariates), place)
  for (name in intersect(fit$covariates, c("response", "region", "time", "exposure", "trials"))) {
    refuse("the covariate ", quoted(name), " has a name that SimGrid uses itself; rename the column")
  }
  columns <- lapply(c(fit$roles, stats::setNames(nm = fit$covariates)), function(column) data[[column]])
  if (is.null(fit$roles$region) && !is.null(fit$graph)) columns$region <- factor(row.names(fit$data), row.names(fit$data))
  structure(as_frame(columns), row.names = row.names(data))
}

run_model <- function(fit, holdout, out) {
  rows <- model_rows(fit, fit$data, "data")
  parts <- list(data = rows[!is.na(rows$response), , drop = FALSE], holdout = if (nrow(holdout) > 0L) holdout, graph = fit$graph)
  generate <- eval(quote(function() parts), list2env(list(parts = Filter(Negate(is.null), parts)), parent = baseenv()))
  method <- stats::setNames(list(c(list(fit$model), fit$parameters)), fit$model)
  settings <- list(out = out, keep = "all", response = "response", check = FALSE)
  study <- do.call(run_study, c(list(generate, method), settings, fit$running))

  outcome <- fits(study)
  if (outcome$status != "ok") refuse("The fit failed: ", outcome$message)
  found <- estimates(study)[c("target", "element", interval_columns)]
  if (nrow(holdout) > 0L) found$element[found$target == "prediction"] <- row.names(holdout)
  figures <- metrics(study)
  figures <- figures[figures$target == "fit", ]
  warnings <- if (!is.na(outcome$warnings)) lines_of(outcome$warnings)
  list(study = study, estimates = found, figures = stats::setNames(figures$value, figures$metric), warnings = warnings)
}
