longest_study_name <- 80L

#' Run a simulation study
#'
#' Runs every method on every replication of every scenario, on all cores. Only the fits that the folder `out` lacks are
#' computed, so a study that was interrupted, extended or changed continues when it is called again.
#'
#' Functions travel to other R processes with the helpers, values, packages and files that they name. A fit is computed anew
#' when any of those changes, and not when comments or spacing do. What cannot travel, such as a connection, is refused.
#'
#' @param generate A function that returns `list(data = , truth = )`, the name of a built-in generator, or a list of either
#'   with its parameters. A function names factors as its arguments, or takes them all as the list `params`.
#' @param methods A list by label. Each is a function of the data that returns named estimates, the name of a built-in model,
#'   or a list of either with its parameters, such as `list(fit = f, trim = 0.1)` or
#'   `list(fit = f, grid = list(trim = 1:3 / 10))`.
#' @param grid A list of factors, which are crossed, or a data frame with a row for each scenario.
#' @param replications The number of data sets for each scenario, or a stopping rule as a list.
#' @param seed With the parameters' values and the replication, it decides every draw. Neither the functions' text nor the
#'   session's own seed plays a part.
#' @param out The results folder. Give each study its own.
#' @param workers The number of fits at once; by default one for each core.
#' @param prepare A function that runs once for a scenario. Other functions get its value as `fixed`.
#' @param summarise A function of one scenario's and method's results that gives measures of your own.
#' @param params A list of the generator's parameters that are the same in every scenario.
#' @param depends Files, folders and globs that the functions read by names that they compute.
#' @param globals Names of variables and functions that the functions find by names that they compute.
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
                      slurm = NULL, sbatch = NULL, listen = NULL, ticket = NULL) {
  find_program()
  given <- mget(names(formals(run_study)))
  for (name in names(given)[vapply(given, is_bare, NA)]) refuse("run_study needs the argument ", quoted(name))

  study <- compose_and_run(given, known_from(globals, packages, parent.frame()))
  new_study(study$folder, study$revision, study$methods)
}

# `given` has arguments of run_study, and those that it lacks have their defaults.
compose_and_run <- function(given, known) {
  given <- c(given, without(as.list(formals(run_study)), names(given)))
  progress <- progress_of(given$progress)
  study <- composed_study(given, known)
  if (progress != "none" && length(study$captured) > 0L) {
    message("Using from this session: ", paste(sorted(study$captured), collapse = ", "))
  }
  switches <- lapply(given[c("retry_failed", "keep_going", "recompute_versions")], isTRUE)
  options <- c(list(workers = given$workers, only = conditions_of(given$only, "only"), progress = progress), switches)
  options <- c(options, cluster_options(given))
  run_in(study$folder, study, do.call(flags, options))
  study$revision <- manifest_of(study$folder)[["revision_id"]]
  study
}

cluster_options <- function(given) {
  list(
    slurm = given$slurm, listen = given$listen,
    sbatch = if (length(given$sbatch) > 0L) paste(given$sbatch, collapse = " "),
    ticket = if (!is.null(given$ticket)) path.expand(given$ticket)
  )
}

composed_study <- function(given, known) {
  folder <- folder_of(given$out, "out")
  settings <- c(
    given[c("seed", "replications", "level", "null_value", "keep")],
    list(common = if (!is.null(given$common)) I(given$common), exclude = rules_of(given$exclude))
  )
  study <- new_study_file(study_name(folder), settings, given$depends, known)
  study$folder <- folder
  add_data(study, given$generate, given$prepare, given$params, given$grid)
  add_methods(study, given$methods, given$timeout)
  if (!is.null(given$summarise)) add_summary(study, given$summarise)
  refuse_unread_factors(study)
  study
}

# NULL if the folder has none yet.
manifest_of <- function(folder) {
  file <- file.path(folder, "manifest.json")
  if (is_file(file)) tryCatch(jsonlite::read_json(file), error = function(condition) NULL)
}

run_in <- function(folder, study, options) {
  lines <- study_lines(study)
  stored <- manifest_of(folder)

  # The study is named after its folder, which may have been renamed.
  arguments <- c("run", study_path(folder, study_file_name), options, flags(out = folder, rename = was_written_here(folder)))
  before <- replace_files(folder, wanted_files(study, lines, folder))

  # The folder's summary is read from these files, so after a refusal they must stay those of the stored study.
  has_run <- FALSE
  on.exit(if (!has_run && !is.null(stored) && identical(manifest_of(folder), stored)) replace_files(folder, before))
  run_command(arguments, reword = function(text) with_hint(in_own_words(text, folder, lines), study$known$caller))
  has_run <- TRUE
}

# A name that the code computed is not seen by reading it.
with_hint <- function(text, caller) {
  found <- regmatches(text, regexec("(object '|could not find function \")([^'\"\n]+)['\"][^\n]*\n", text))[[1L]]
  home <- if (length(found) > 0L) home_of(found[3L], caller, is_called = FALSE)
  if (is.null(home) || isTRUE(package_of(home) %in% default_packages)) return(text)

  hint <- sprintf("  If the session's %s is meant, add globals = %s\n", found[3L], deparse(found[3L]))
  paste0(text, if (!endsWith(text, "\n")) "\n", hint)
}

known_from <- function(globals, packages, caller) {
  if (!is.null(globals) && !is.character(globals)) refuse("globals must be names, such as c(\"sigma\", \"draw_t\")")
  for (name in globals) {
    if (!exists(name, caller)) refuse("globals: this session has no ", quoted(name))
  }
  if (!is.null(packages) && !is.character(packages)) refuse("packages must be names, such as c(\"MASS\", \"lme4\")")
  for (name in packages) {
    if (!nzchar(system.file(package = name))) refuse("packages: ", quoted(name), " is not installed")
  }
  list(globals = globals, packages = unique(packages), caller = caller)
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
  if (is.data.frame(exclude) || is.null(names(exclude))) exclude else list(as.list(exclude))
}

progress_of <- function(progress) {
  if (isTRUE(progress)) return(if (interactive() || isatty(stderr())) "bar" else "lines")
  if (isFALSE(progress)) return("none")
  if (!isTRUE(progress %in% c("bar", "lines", "none"))) refuse("progress must be TRUE, FALSE, \"bar\" or \"lines\"")
  progress
}
