# What a fit of fit_model shows.

most_printed_elements <- 10L

# The estimates of one target; by default the first that is no prediction.
target_of <- function(fit, target) {
  targets <- unique(fit$estimates$target)
  target <- target %||% setdiff(targets, "prediction")[1L]
  if (!target %in% targets) refuse("The fit has no target ", quoted(target), "; it has ", toString(quoted(targets)))
  fit$estimates[fit$estimates$target == target, ]
}

#' @rdname fit_model
#' @param object,x A fit.
#' @param target One of the fit's targets. By default `coef()` gives the regression coefficients, and `plot()` shows the first.
#' @export
coef.simgrid_fit <- function(object, target = NULL, ...) {
  if (!is.null(target)) return(with(target_of(object, target), stats::setNames(estimate, element)))

  found <- object$estimates[grepl("^(beta|intercept|slope|(effect|slope)/.*)$", object$estimates$target), ]
  if (nrow(found) == 0L) refuse("This model has no coefficients; give a target, such as ", quoted(object$estimates$target[1L]))
  if (found$target[1L] == "beta") return(coef(object, "beta"))
  if (anyNA(found$element)) return(stats::setNames(found$estimate, found$target))

  terms <- sub("^(effect|slope)/", "", found$target)
  tapply(found$estimate, list(factor(found$element, unique(found$element)), factor(terms, unique(terms))), identity)
}

#' @rdname fit_model
#' @param newdata Rows to predict; by default the data. Without `region`, it must have the rows of the data, in their order.
#' @export
predict.simgrid_fit <- function(object, newdata = object$data, ...) {
  if (object$model == "network-regression") {
    if (!missing(newdata)) refuse("This model has one row for each region; to predict a region, fit it with a missing response")
    means <- target_of(object, "mean")
    ids <- id_texts(model_rows(object, newdata, "data")$region)
    return(data.frame(means[match(ids, means$element), interval_columns], row.names = row.names(newdata)))
  }
  if (is.null(object$roles$region) && !is.null(object$graph) && nrow(newdata) != nrow(object$data)) {
    refuse("newdata must have a row for each region, as the data do; to predict other rows, give fit_model a region")
  }
  newdata[[object$roles$response]] <- NA_real_
  predicted <- target_of(run_model(object, model_rows(object, newdata, "newdata"), tempfile("fit-")), "prediction")
  data.frame(predicted[interval_columns], row.names = row.names(newdata))
}

#' @export
print.simgrid_fit <- function(x, ...) {
  cat("A fit of ", x$model, " to ", sum(!is.na(x$data[[x$roles$response]])), " rows\n\n", sep = "")
  by_target <- split(x$estimates, factor(x$estimates$target, unique(x$estimates$target)))
  by_target <- lapply(by_target, function(rows) {
    is_constant <- nrow(rows) > most_printed_elements && nrow(unique(signif(rows[interval_columns], 10L))) == 1L
    if (is_constant) replace(rows[1L, ], "element", "all") else rows
  })
  is_short <- vapply(by_target, nrow, 0L) <= most_printed_elements
  if (any(is_short)) print(do.call(rbind, by_target[is_short]), digits = 3L, row.names = FALSE)
  if (!all(is_short)) {
    cat("\nThe estimates of longer targets:\n")
    spread <- function(rows) c(elements = nrow(rows), stats::quantile(rows$estimate, c(0, 0.5, 1), na.rm = TRUE))
    print(t(vapply(by_target[!is_short], spread, numeric(4L))), digits = 3L)
  }
  cat("\n")
  if (length(x$figures) > 0L) print(vapply(x$figures, format, "", digits = 4L), quote = FALSE)
  cat(sprintf("Warning: %s\n", x$warnings), sep = "")
  invisible(x)
}

#' @rdname fit_model
#' @export
plot.simgrid_fit <- function(x, target = NULL, ...) {
  found <- target_of(x, target)
  name <- found$target[1L]
  if (startsWith(name, "surface/")) {
    plot_surface(x, found, ...)
  } else if (inherits(x$graph, "sfc") && setequal(found$element, names(x$graph))) {
    values <- stats::setNames(data.frame(found$estimate), name)
    plot(sf::st_sf(values, geometry = unname(x$graph[found$element])), ...)
  } else {
    ends <- range(found[c("estimate", "lower", "upper")], na.rm = TRUE)
    graphics::dotchart(found$estimate, labels = found$element, xlim = ends, xlab = name, ...)
    graphics::segments(found$lower, seq_len(nrow(found)), found$upper)
  }
  invisible(x)
}

plot_surface <- function(fit, found, ...) {
  rows <- model_rows(fit, fit$data, "data")
  if (!is.null(rows$region)) rows <- rows[paste0("surface/", id_texts(rows$region)) == found$target[1L], ]
  if (length(fit$covariates) > 2L || !all(vapply(rows[fit$covariates], is.numeric, NA))) {
    refuse("A surface is drawn for one or two numeric covariates; use predict() to see a slice of this one")
  }
  side <- round(nrow(found)^(1 / length(fit$covariates)))
  ends <- fit$parameters[["covariate_range"]] %||% vapply(rows[fit$covariates], range, c(0, 0))
  ticks <- apply(matrix(ends, 2L, length(fit$covariates)), 2L, function(end) end[1L] + (seq_len(side) - 0.5) / side * diff(end))
  if (ncol(ticks) == 2L) {
    heights <- matrix(found$estimate, side)
    graphics::image(ticks[, 1L], ticks[, 2L], heights, xlab = fit$covariates[1L], ylab = fit$covariates[2L], ...)
    return(graphics::contour(ticks[, 1L], ticks[, 2L], heights, add = TRUE))
  }
  is_gaussian <- (fit$parameters[["family"]] %||% "gaussian") == "gaussian"
  curves <- found[c("estimate", "lower", "upper")]
  graphics::matplot(
    ticks, curves, type = "l", lty = c(1L, 2L, 2L), col = 1L, ylim = range(curves, if (is_gaussian) rows$response, na.rm = TRUE),
    xlab = fit$covariates, ylab = if (is_gaussian) fit$roles$response else "linear predictor", ...
  )
  if (is_gaussian) graphics::points(rows[[fit$covariates]], rows$response, col = "grey50")
}
