# rsimsum refuses data that have columns of these names.
rsimsum_reserved <- c("stat", "est", "mcse", "lower", "upper")
rsimsum_columns <- c("dataset", "method", "par", "b", "se", "true", "ci_lower", "ci_upper")

#' A study's estimates in the long form that rsimsum takes
#'
#' A fit that failed has a row of `NA` for each parameter that its method otherwise estimates, so that rsimsum counts it as
#' missing. An element of a vector is a parameter of its own, such as `beta[x1]`.
#'
#' @inheritParams estimates
#' @param target The targets to keep; by default all that have numbers as estimates.
#' @return A data frame with the columns `dataset` (the replication), the factors, `method`, `par`, `b`, `se`, `true`, `ci_lower`
#'   and `ci_upper`. The attribute `by` names the factors' columns. A factor whose name is taken has `grid_` before it.
#' @examples
#' \dontrun{
#' long <- as_rsimsum(study, target = "slope")
#' rsimsum::simsum(long, estvarname = "b", se = "se", true = "true", methodvar = "method", by = attr(long, "by"))
#' }
#' @export
as_rsimsum <- function(study, target = NULL) {
  study <- as_study(study)
  found <- estimates(study)
  found <- found[found$target %in% found$target[!is.na(found$estimate)], ]
  for (name in setdiff(target, found$target)) {
    refuse("target: no number was estimated for ", quoted(name), suggestion(name, found$target))
  }
  if (!is.null(target)) found <- found[found$target %in% target, ]
  found$.par <- ifelse(is.na(found$element), found$target, sprintf("%s[%s]", found$target, found$element))

  rows <- with_gaps(found, fits(study))
  factors <- rows$fits[seq_len(match("method", names(rows$fits)) - 1L)[-1L]]
  is_taken <- names(factors) %in% c(rsimsum_reserved, rsimsum_columns)
  names(factors)[is_taken] <- paste0("grid_", names(factors)[is_taken])
  values <- lapply(found[c("estimate", "se", "truth", "lower", "upper")], `[`, rows$estimates)
  names(values) <- c("b", "se", "true", "ci_lower", "ci_upper")
  values$true <- with_constant_truth(values$true, paste(rows$fits$scenario, rows$par, sep = "\n"), is.na(rows$estimates))
  columns <- c(list(dataset = rows$fits$replication), factors, list(method = rows$fits$method, par = rows$par), values)
  structure(as_frame(columns), by = names(factors))
}

# Every fit with every parameter of its scenario and method. `estimates` is the row of `found` for each, or NA.
with_gaps <- function(found, all_fits) {
  cell_of <- function(table) paste(table$scenario, table$method, sep = "\n")
  by_cell <- lapply(split(found$.par, cell_of(found)), unique)
  by_method <- lapply(split(found$.par, found$method), unique)
  pars <- unname(by_cell[cell_of(all_fits)])
  never_succeeded <- lengths(pars) == 0L & all_fits$status != "ok"
  pars[never_succeeded] <- by_method[all_fits$method[never_succeeded]]

  repeated <- lapply(all_fits, rep, lengths(pars))
  par <- as.character(unlist(pars))
  key_of <- function(table, par) paste(cell_of(table), table$replication, par, sep = "\n")
  list(fits = repeated, par = par, estimates = match(key_of(repeated, par), key_of(found, found$.par)))
}

with_constant_truth <- function(truths, groups, is_gap) {
  constant_of <- function(values) if (length(unique(values)) == 1L) values[[1L]] else NA_real_
  constants <- vapply(split(truths[!is_gap], groups[!is_gap]), constant_of, 0)
  replace(truths, is_gap, constants[groups[is_gap]])
}
