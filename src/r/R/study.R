# `revision` is the id of one of the folder's revisions, and `scripts` are those that were made of this session's functions.
new_study <- function(folder, revision, scripts = list(), trust = FALSE) {
  scripts <- lapply(scripts, `[`, c("text", "entries", "known", "place"))
  structure(list(folder = folder, revision = revision, scripts = scripts, trust = trust), class = "simgrid_study")
}

#' Open a results folder
#'
#' Opens a results folder, whether R, Python or the command line made it. A run may still be going on in it.
#'
#' A folder keeps each form of the study that was run into it as a revision, and `revisions()` lists them. A study stays on the
#' revision that it was made with, so the results from before and after an edit can be compared.
#'
#' @param dir The results folder.
#' @param revision The number of a revision, from 1; by default the latest.
#' @param trust Whether a folder that you did not make in this place may run its `summarise`, and have its saved objects loaded.
#'   Without it, a summary shows the measures that the folder's run stored.
#' @return A study, for [summary.simgrid_study()], [estimates()], [report()] and [replay()]. `revisions()` gives a data frame
#'   with the `revision`, its `date` and its `changes`.
#' @export
read_study <- function(dir, revision = NULL, trust = FALSE) {
  folder <- folder_of(dir, "dir")
  latest <- if (is.null(revision)) latest_in_manifest(folder)
  id <- latest %||% ask_for_json(c("status", folder, flags(revision = revision)))$revision_id
  new_study(folder, id, trust = isTRUE(trust))
}

# It saves starting the program. NULL if the folder has no manifest, or one from before revisions.
latest_in_manifest <- function(folder) {
  file <- file.path(folder, "manifest.json")
  if (is_file(file)) tryCatch(jsonlite::read_json(file)[["revision_id"]], error = function(condition) NULL)
}

#' @rdname read_study
#' @param study A study, or the name of its folder.
#' @export
revisions <- function(study) {
  listed <- ask_for_json(c("revisions", as_study(study)$folder))
  dates <- vapply(listed, function(each) each$date %||% NA_character_, "")
  data.frame(
    revision = vapply(listed, `[[`, 0L, "revision"),
    date = as.POSIXct(dates, tz = "UTC", format = "%Y-%m-%dT%H:%M:%SZ"),
    changes = vapply(listed, function(each) paste(each$changes, collapse = "; "), "")
  )
}

# The answer is the first line. Notes for a person may follow it.
ask_for_json <- function(arguments) jsonlite::parse_json(lines_of(ask_program(c(arguments, "--format", "json")))[1L])

lines_of <- function(text) strsplit(text, "\r?\n")[[1L]]

as_study <- function(study) {
  if (is.character(study)) return(read_study(study))

  found <- if (inherits(study, "simgrid_study")) study else attr(study, "study")
  found %||% refuse("study must be what run_study, run_simdesign or read_study returned, or the name of a results folder")
}

# A study that was saved before folders had revisions is of the first.
ask_about <- function(study, command, arguments) {
  ask_program(c(command, study$folder, flags(revision = study$revision %||% 1L), arguments))
}

table_of <- function(study, command, arguments, tell = show_text) {
  file <- tempfile("simgrid-")
  on.exit(unlink(file))
  tell(ask_about(as_study(study), command, c(arguments, "--typed", file)))
  read_typed_table(file)
}

#' @export
print.simgrid_study <- function(x, ...) {
  cat(ask_about(x, "status", NULL))
  cat("\nSee summary(), estimates(), fits() and report().\n")
  invisible(x)
}

is_trusted <- function(study, trust) isTRUE(trust) || isTRUE(as_study(study)$trust)

measure_flags <- function(target, metric, reference, elements, alpha, null_value, complete, trust) {
  flags(
    target = target, metric = metric, reference = reference, elements = isTRUE(elements), alpha = alpha,
    null = conditions_of(null_value, "null_value"), complete = isTRUE(complete), trust = trust
  )
}

#' Measures with their Monte Carlo errors
#'
#' The options are those of `simgrid summarize`. Its warnings, such as of failed fits, are shown as messages.
#'
#' @param object A study.
#' @param by The factors to keep. The scenarios that differ only in others are averaged.
#' @param target,metric The targets and the measures to give; by default all.
#' @param reference A method that the others are compared with, pair by pair.
#' @param elements Whether a target that is a vector gets a row for each element.
#' @param alpha The level of tests.
#' @param null_value The value that power is measured against: a number, or numbers named by their targets.
#' @param complete Whether to use only the replications in which every method succeeded.
#' @inheritParams read_study
#' @param ... Nothing else is taken.
#' @return A data frame with a row for each scenario, method, target and measure: its `value`, its Monte Carlo standard error
#'   `mcse`, the number `n` of fits behind it and the number that `failed`.
#' @export
summary.simgrid_study <- function(object, by = NULL, target = NULL, metric = NULL, reference = NULL, elements = FALSE,
                                  alpha = NULL, null_value = NULL, complete = FALSE, trust = FALSE, ...) {
  if (...length() > 0L) {
    name <- (names(list(...)) %||% "")[1L]
    refuse("summary has no argument ", quoted(name), suggestion(name, names(formals(summary.simgrid_study))))
  }
  measures <- measure_flags(target, metric, reference, elements, alpha, null_value, complete, is_trusted(object, trust))
  table_of(object, "summarize", c(flags(by = by), measures))
}

#' The tables of a study
#'
#' Each has the scenario's factors, the method and the replication, in columns of their own types.
#'
#' * `estimates()` has a row for each fit, target and element, with its truth, estimate, standard error, interval and p-value.
#' * `fits()` has a row for each fit, with its status, error, warnings and time.
#' * `metrics()` has a row for each fit, target and metric.
#' * `tuning()` has a row for each fold and candidate of a tuned parameter.
#' * `saved()` has a row for each fit that returned `saved`, which is in the list column `object`.
#'
#' @param study A study, or the name of its folder.
#' @param to A folder to write the saved objects to. They are then not loaded, and each row has its `file`.
#' @inheritParams read_study
#' @return A data frame.
#' @export
estimates <- function(study) table_of(study, "export", flags(table = "estimates"))

#' @rdname estimates
#' @export
fits <- function(study) table_of(study, "export", flags(table = "fits"))

#' @rdname estimates
#' @export
metrics <- function(study) table_of(study, "export", flags(table = "metrics"))

#' @rdname estimates
#' @export
tuning <- function(study) table_of(study, "export", flags(table = "tuning"))

#' @rdname estimates
#' @export
saved <- function(study, to = NULL, trust = FALSE) {
  study <- as_study(study)
  if (!is.null(to)) return(table_of(study, "export", flags(saved = folder_of(to, "to"))))

  scratch <- tempfile("simgrid-")
  on.exit(unlink(scratch, recursive = TRUE))
  index <- table_of(study, "export", flags(saved = scratch), tell = invisible)
  if (any(endsWith(index$file, ".parquet"))) {
    refuse("This study kept a sampler's draws, as Parquet files; write them out with saved(study, to = \"draws\")")
  }
  if (!all(endsWith(index$file, ".rds"))) {
    refuse("This study saved objects of Python, which R cannot load; write them out with saved(study, to = \"objects\")")
  }
  if (nrow(index) > 0L && !is_trusted(study, trust) && !ask_for_json(c("status", study$folder))$trusted) {
    refuse("This folder was not made here by you, and loading an object can run code. If you trust its maker, give trust = TRUE")
  }
  objects <- lapply(index$file, readRDS)
  as_frame(c(without(as.list(index), "file"), list(object = I(objects))))
}

#' One page of tables and figures
#'
#' Writes a report as one HTML file. Printing the result opens it in an interactive session.
#'
#' @inheritParams estimates
#' @inheritParams summary.simgrid_study
#' @param out The file; by default `report.html` in the study's folder, or `report-K.html` for an earlier revision K.
#' @param figures A folder to write each figure to as well.
#' @return The file's name, of class `simgrid_report`.
#' @export
report <- function(study, out = NULL, figures = NULL, target = NULL, metric = NULL, reference = NULL, elements = FALSE,
                   alpha = NULL, null_value = NULL, complete = FALSE, trust = FALSE) {
  places <- flags(out = if (!is.null(out)) folder_of(out, "out"), figures = if (!is.null(figures)) folder_of(figures, "figures"))
  measures <- measure_flags(target, metric, reference, elements, alpha, null_value, complete, is_trusted(study, trust))
  said <- lines_of(ask_about(as_study(study), "report", c(places, measures)))
  show_text(paste0(said[-length(said)], "\n", collapse = "", recycle0 = TRUE))
  structure(full_path(said[length(said)]), class = "simgrid_report")
}

#' @export
print.simgrid_report <- function(x, ...) {
  cat(x, "\n", sep = "")
  if (interactive()) utils::browseURL(unclass(x))
  invisible(x)
}
