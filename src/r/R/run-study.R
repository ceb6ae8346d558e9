longest_study_name <- 80L

#' Run a simulation study
#'
#' Runs every method on every replication of every scenario, on all cores. Only the fits that the folder `out` lacks are
#' computed, so a study that was interrupted, extended or changed continues when it is called again.
#'
#' Functions travel to other R processes with the helpers, values, packages, options and files that they use. A fit is computed
#' anew when any of those changes, and not when comments or spacing do. What cannot travel, such as a connection, is refused.
#' Before anything is stored, one data set and one fit of each method are also made in this session, and the study does not
#' start if a worker gets another result.
#'
#' @param generate A function that returns `list(data = , truth = )`, the name of a built-in generator, or a list of either
#'   with its parameters. A function names factors as its arguments, or takes them all as the list `params`. A data set stands
#'   for a function that returns it.
#' @param methods A list by label. Each is a function of the data that returns named estimates, the name of a built-in model,
#'   or a list of either with its parameters, such as `list(fit = f, trim = 0.1)` or
#'   `list(fit = f, grid = list(trim = 1:3 / 10))`. A function may name the parts of the data, as in `function(x, y)`. Without
#'   `methods`, `generate` does a whole replication and returns its results. A parameter such as
#'   `lambda = list(tune = "grid", values = c(1, 0.1))` is chosen by cross-validation, for which the function takes `holdout`
#'   and returns a `prediction` of it.
#' @param grid A list of factors, which are crossed, or a data frame with a row for each scenario.
#' @param replications The number of data sets for each scenario, or a stopping rule as a list. If the grid is a data frame,
#'   it may be a number for each row, or the name of a column. A column called `replications` is taken without being named.
#' @param seed With the parameters' values and the replication, it decides every draw. Neither the functions' text nor the
#'   session's own seed plays a part.
#' @param out The results folder. Give each study its own.
#' @param workers The number of fits at once; by default one for each core.
#' @param prepare A function that runs once for a scenario. Other functions get its value as `fixed`.
#' @param summarise A function of one scenario's and method's results that gives measures of your own.
#' @param params A list of the generator's parameters that are the same in every scenario.
#' @param depends Files, folders and globs to send along, for workers on machines that do not have the working directory.
#' @param globals Names of variables and functions to send at once. Others are sent when a worker first reaches for them.
#' @param packages Packages to attach beside those whose functions are named.
#' @param common Factors whose levels share their random draws.
#' @param exclude Rules that drop scenarios: a list such as `list(n = 10, error = "t3")`, a list of those, or a data frame.
#' @param level The level of intervals, for methods that take it and for coverage.
#' @param null_value The value that power is measured against: a number, or numbers named by their targets.
#' @param keep What the folder keeps of each fit, as the study file's key.
#' @param timeout The longest that a fit may take: seconds, or a text such as `"10m"`.
#' @param only A slice to run, such as `list(n = c(20, 50), method = "robust")`.
#' @param retry_failed Whether to compute failed fits again.
#' @param keep_going Whether to go on with a method whose first fits all fail.
#' @param recompute_versions Whether to compute fits again that other versions of R or its packages made.
#' @param progress `TRUE`, `FALSE`, `"bar"` or `"lines"`.
#' @param slurm The number of workers to keep in Slurm's queue. This machine then runs no fit, unless `workers` is given.
#' @param sbatch Options of `sbatch` for each of those, such as `"--time=4:00:00 --cpus-per-task=16"`.
#' @param listen The address at which workers on other machines may join, as `"HOST"`, `"HOST:PORT"` or `"auto"`.
#' @param ticket The file to write for those workers. By default it is in `out`.
#' @param setup A function that each worker runs before any other, for a setting that lives inside a package, such as
#'   `function() glmnet::glmnet.control(fdev = 0)`. This session runs it too, before it compares.
#' @param check Whether this session compares the first fits with its own, or the seconds that the workers may spend on those.
#'   `TRUE` allows 30.
#' @param response The column or part of the data that cross-validation predicts, if that is not `y`.
#' @param outer For a nested cross-validation of one data set, its outer folds: a number, or a list such as
#'   `list(folds = 5, repeats = 2, group = "id")`. Each fold is a replication.
#' @return A study, for [summary.simgrid_study()], [estimates()], [report()] and [replay()].
#' @examplesIf simgrid:::has_program()
#' study <- run_study(
#'   generate = function(n) list(data = rexp(n), truth = list(mu = 1)),
#'   methods = list(mean = function(data) list(mu = mean(data)), median = function(data) list(mu = median(data))),
#'   grid = list(n = c(10, 50)), replications = 200, out = tempfile()
#' )
#' summary(study, metric = "bias")
#' @export
run_study <- function(generate, methods, grid = NULL, replications = 1, seed = 1, out = "results/study", workers = NULL,
                      prepare = NULL, summarise = NULL, params = NULL, depends = NULL, globals = NULL, packages = NULL,
                      common = NULL, exclude = NULL, level = NULL, null_value = NULL, keep = NULL, timeout = NULL,
                      only = NULL, retry_failed = FALSE, keep_going = FALSE, recompute_versions = FALSE, progress = TRUE,
                      slurm = NULL, sbatch = NULL, listen = NULL, ticket = NULL, setup = NULL, check = TRUE,
                      response = NULL, outer = NULL) {
  find_program()
  if (missing(generate)) refuse("run_study needs the argument 'generate'")

  given <- mget(setdiff(names(formals(run_study)), if (missing(methods)) "methods"))
  has_own_count <- !is.null(outer) || (is.data.frame(grid) && "replications" %in% names(grid))
  if (missing(replications) && has_own_count) given["replications"] <- list(NULL)
  study <- compose_and_run(given, known_from(globals, packages, setup, parent.frame()))
  new_study(study$folder, study$revision, study$scripts)
}

composed_study <- function(given, known) {
  folder <- folder_of(given$out, "out")
  design <- counts_apart(given$grid, given$replications)
  has_counts <- !is.null(design$counts)
  settings <- c(
    given[c("seed", if (!has_counts) "replications", "level", "null_value", "keep", "outer")],
    list(common = if (!is.null(given$common)) I(given$common), exclude = rules_of(given$exclude))
  )
  study <- new_study_file(study_name(folder), settings, given$depends, known)
  study$folder <- folder
  has_methods <- "methods" %in% names(given)
  params <- c(given$params, if (!is.null(given$response)) list(response = as.character(given$response)))
  add_data(study, given$generate, given$prepare, params, design$grid, is_whole_replication = !has_methods)
  if (has_counts) study$document$grid <- as_frame(c(as.list(study$document$grid), list(replications = design$counts)))
  add_methods(study, if (has_methods) given$methods else result_in, given$timeout)
  if (!is.null(given$summarise)) add_summary(study, given$summarise)
  refuse_unread_factors(study)
  study
}

known_from <- function(globals, packages, setup, caller) {
  if (!is.null(globals) && !is.character(globals)) refuse("globals must be names, such as c(\"sigma\", \"draw_t\")")
  for (name in globals) {
    if (!exists(name, caller)) refuse("globals: this session has no ", quoted(name))
  }
  if (!is.null(packages) && !is.character(packages)) refuse("packages must be names, such as c(\"MASS\", \"lme4\")")
  for (name in packages) {
    if (!nzchar(system.file(package = name))) refuse("packages: ", quoted(name), " is not installed")
  }
  if (!is.null(setup) && !is.function(setup)) refuse("setup must be a function without arguments")
  list(globals = globals, packages = unique(packages), setup = setup, caller = caller)
}

folder_of <- function(path, place) {
  if (!is.character(path) || length(path) != 1L || is.na(path) || !nzchar(path)) refuse(place, " must be the name of a folder")

  # normalizePath() leaves a path as it is unless it exists.
  if (file.exists(path) || dirname(path) == path) return(full_path(path))
  sub("//([^/]*)$", "/\\1", file.path(folder_of(dirname(path), place), basename(path)))
}

study_name <- function(folder) {
  name <- substr(gsub("[[:cntrl:]/\\\\:*?\"<>|]", "_", basename(folder)), 1L, longest_study_name)
  name <- gsub("^[. ]+| +$", "", name)
  if (nzchar(name)) name else "study"
}

rules_of <- function(exclude) {
  if (length(exclude) == 0L) return(NULL)

  as_labels <- function(levels) {
    if (inherits(levels, c("Date", "POSIXct", "difftime"))) vapply(split_up(levels), level_text, "") else levels
  }
  rules <- if (is.data.frame(exclude)) rows_of(exclude) else if (is.null(names(exclude))) exclude else list(as.list(exclude))
  lapply(rules, function(rule) if (is.list(rule)) lapply(rule, as_labels) else rule)
}
