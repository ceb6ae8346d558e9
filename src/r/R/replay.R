#' Run one fit in this session
#'
#' Calls a method's function here, with the data, parameters and random state that it had in the study. So `debug()`,
#' `browser()`, breakpoints and `traceback()` work. The session's own random state is put back afterwards.
#'
#' On the result of [run_study()] it calls the session's own function. On that of [read_study()] it calls the one that the folder
#' holds. It warns if the result is not the stored one. If the generator failed, that is called instead. A method that is not in
#' R runs in the program, which prints its result.
#'
#' `data_set()` calls the generator in the same way, and returns the data that the methods got.
#'
#' @inheritParams estimates
#' @param scenario The scenario's levels, such as `list(n = 20)`, or its label.
#' @param method The method's label.
#' @param replication The replication's number. Each of these three may be left out where it has only one possible value.
#' @param fit A function to call in place of the study's method, such as a mended one.
#' @param debug Whether to stop at the function's first line.
#' @param generate `TRUE` to call the generator and not a method, or a function to call in the generator's place.
#' @return What the function returns.
#' @export
replay <- function(study, scenario = NULL, method = NULL, replication = NULL, fit = NULL, debug = FALSE, generate = FALSE) {
  study <- as_study(study)
  captured <- unpacked_call(study, scenario, method, replication, of_generator = !isFALSE(generate))
  if (is_whole_replication(captured) && isFALSE(generate)) {
    return(replay(study, scenario, method, replication, debug = debug, generate = fit %||% TRUE))
  }
  if (is.null(captured$call)) {
    if (!isFALSE(generate)) refuse("The generator is no R function, or its prepare failed\n", trimws(captured$said))
    if (!is.null(fit) || debug) refuse("This method is no R function, so it can be replayed only without `fit` and `debug`")
    cat(captured$said)
    return(invisible())
  }

  value <- call_here(study, captured, if (captured$role == "fit") fit else if (is.function(generate)) generate, debug)
  if (!is_whole_replication(captured)) return(value)
  if (is.null(value$truth)) result_in(value$data) else c(result_in(value$data), value["truth"])
}

#' @rdname replay
#' @export
data_set <- function(study, scenario = NULL, replication = NULL) {
  study <- as_study(study)
  captured <- unpacked_call(study, scenario, NULL, replication, of_generator = TRUE)
  if (is.null(captured$call) || captured$is_nested) return(exported_data(study, scenario, replication))

  # The folder's own generator, since the session's may have changed.
  study$scripts <- list()
  generated <- call_here(study, captured, NULL, debug = FALSE)
  has_parts <- is.list(generated) && !is.object(generated) && "data" %in% names(generated)
  if (has_parts) generated[["data"]] else generated
}

choice_flags <- function(scenario, method, replication) {
  label <- if (length(scenario) > 0L) paste(conditions_of(scenario, "scenario"), collapse = ",")
  flags(scenario = label, method = method, replication = replication)
}

# Those of an outer fold; or as a table, those of a built-in generator or of another language.
exported_data <- function(study, scenario, replication) {
  folder <- tempfile("simgrid-")
  on.exit(unlink(folder, recursive = TRUE))
  ask_about(study, "replay", c(choice_flags(scenario, NULL, replication), flags(generator = TRUE, save_data = folder)))
  if (is_file(file.path(folder, "data.rds"))) return(readRDS(file.path(folder, "data.rds"))[["data"]])

  file <- file.path(folder, "data.csv")
  if (!is_file(file)) refuse("These data are neither from an R function nor a table, or their generator failed")
  utils::read.csv(file, check.names = FALSE, encoding = "UTF-8", na.strings = "")[-1L]
}

# The `call`, its `arguments`, the random `state` and what UnpackedFit.cs adds; or what the program `said`, if it made the call.
unpacked_call <- function(study, scenario, method, replication, of_generator = FALSE) {
  # A debugger may show its files long after the call, so it lasts as long as the session.
  folder <- tempfile("simgrid-replay-")
  choice <- choice_flags(scenario, method, replication)
  said <- ask_about(study, "replay", c(choice, flags(unpack = folder, generator = of_generator)))
  if (!is_file(file.path(folder, "call.json"))) return(list(said = said))

  described <- jsonlite::read_json(file.path(folder, "call.json"))
  c(readRDS(described$file), described, role = described[["function"]])
}

is_whole_replication <- function(captured) {
  script <- file.path(captured[["generator"]], generator_script)
  length(script) == 1L && is_file(script) && any(startsWith(readLines(script, warn = FALSE), ".as_generated <-"))
}

# `other` is a function to call in place of the study's.
call_here <- function(study, captured, other, debug) {
  own <- study$scripts[[captured$script]]
  is_same <- is.null(other) && (is.null(own) || is_unchanged(own))
  surroundings <- surroundings_now()
  on.exit(restore_surroundings(surroundings))
  if (is.null(own)) setwd(captured$directory) else suppressPackageStartupMessages(set_up_here(own$known))
  point <- if (is.null(own)) stored_entry(other, captured) else own_entry(own, other, captured)
  if (is.null(own) && !is.null(captured$origin)) setwd(captured$origin)
  if (debug) debugonce(users_function(point, captured$role))
  started <- proc.time()[["elapsed"]]
  value <- call_as_captured(point, captured, if (is.null(other)) captured$call else call_of(point, captured))
  if (is_same && !debug) {
    outcome <- list(value = value, seconds = proc.time()[["elapsed"]] - started)
    warn_if_other(outcome, captured, function() outcome_here(function() call_as_captured(point, captured), default_check_seconds))
  }
  value
}

is_unchanged <- function(own) {
  now <- tryCatch(script_for(own$entries, "replay", own$known)$text, simgrid_error = function(condition) NULL)
  if (identical(now, own$text)) return(TRUE)

  warn(
    "Something that ", own$place, " uses has changed in this session since the run. ",
    "The replay has it as it is now; replay(read_study(...)) has it as it was"
  )
  FALSE
}

warn_if_other <- function(outcome, captured, make_call) {
  theirs <- outcome_of(captured$file)
  difference <- if (!is.null(theirs)) lasting_difference(outcome, theirs, make_call, outcome$seconds)
  if (!is.null(captured$difference)) {
    warn("This fit differs from the stored one in ", captured$difference, ". A file, a package or a setting has changed since")
  } else if (!is.null(difference)) {
    warn("This result differs from the stored one: ", difference, ". This session has a setting that the workers lacked")
  }
}

own_entry <- function(own, other, captured) {
  entry <- own$entries[[length(own$entries)]]
  if (is.null(other)) entry_points(list(entry))[[1L]] else entry_in_place(other, entry$own, entry$scenario, captured)
}

entry_in_place <- function(other, own, scenario, captured) {
  entry <- new_entry(captured$role, other, captured$role, own, scenario)
  entry$is_whole_replication <- is_whole_replication(captured)
  for (name in setdiff(given_by(entry, "further"), names(captured$arguments))) {
    refuse(captured$role, " needs ", quoted(name), ", which the study's own function did not take, so a replay does not have it")
  }
  entry_points(list(entry))[[1L]]
}

# A function that replaces the study's may take other arguments than that did.
call_of <- function(point, captured) {
  leading <- c(captured$role, roles[[captured$role]]$first, "params")
  further <- intersect(names(formals(point))[-seq_along(leading[-1L])], names(captured$arguments))
  as.call(c(lapply(leading, as.symbol), sapply(further, as.symbol, simplify = FALSE)))
}

# The script's names stay out of the session's globals.
loaded_script <- function(script) {
  scope <- new.env(parent = globalenv())
  source(script, local = scope, keep.source = TRUE, encoding = "UTF-8-BOM")
  scope
}

stored_entry <- function(other, captured) {
  scope <- loaded_script(captured$path)
  listed <- scope[[".simgrid"]]
  if (is.function(listed[["setup"]])) listed$setup()
  if (is.null(other)) return(listed[[captured$role]] %||% scope[[captured$role]])

  own <- stored_parameters(stored_in(scope, "params"), captured$arguments$params)
  if (captured$role == "generate") return(entry_in_place(other, own, NULL, captured))

  levels <- generators_levels(captured$generator)
  taken <- stored_in(scope, "scenario")
  levels[names(taken)] <- taken
  entry_in_place(other, own, stored_parameters(levels, captured$arguments$scenario), captured)
}

# Only the generator's script has the levels that the study's method did not take.
generators_levels <- function(folder) {
  generator <- file.path(folder, generator_script)
  if (length(generator) == 0L || !is_file(generator)) return(list())

  before <- setwd(dirname(generator))
  on.exit(setwd(before))
  stored_in(loaded_script(generator), "params")
}

# What restoring() stored.
stored_in <- function(scope, holder) {
  start <- paste0(".", holder, "_")
  stored <- mget(Filter(function(name) startsWith(name, start), names(scope)), scope)
  structure(stored, names = substring(names(stored), nchar(start) + 1L))
}

# As parameters_of() gave them.
stored_parameters <- function(stored, given) {
  labels_in <- function(name) c(names(stored[[name]]), levels(stored[[name]]))
  is_label <- function(name) is.character(given[[name]]) && isTRUE(given[[name]] %in% labels_in(name))
  has_label <- vapply(names(stored), is_label, NA)
  list(names = union(names(given), names(stored)), levels = stored[has_label], objects = stored[!has_label])
}

users_function <- function(point, role) {
  name <- paste0(".", role)
  if (name %in% all.names(body(point))) get(name, environment(point)) else point
}
