#' Run one fit in this session
#'
#' Calls a method's function here, with the data, parameters and random state that it had in the study. So `debug()`,
#' `browser()`, breakpoints and `traceback()` work. The session's own random state is put back afterwards.
#'
#' On the result of [run_study()] it calls the session's own function. On that of [read_study()] it calls the one that the folder
#' holds. A method that is not in R runs in the program, which prints its result.
#'
#' @inheritParams estimates
#' @param scenario The scenario's levels, such as `list(n = 20)`, or its label.
#' @param method The method's label.
#' @param replication The replication's number. Each of these three may be left out where it has only one possible value.
#' @param fit A function to call in place of the study's, such as a mended one.
#' @param debug Whether to stop at the function's first line.
#' @return What the function returns.
#' @export
replay <- function(study, scenario = NULL, method = NULL, replication = NULL, fit = NULL, debug = FALSE) {
  study <- as_study(study)
  label <- if (length(scenario) > 0L) paste(conditions_of(scenario, "scenario"), collapse = ",")
  captured <- unpacked_fit(study, label, method, replication)
  if (is.null(captured$call)) {
    if (!is.null(fit) || debug) refuse("This method is no R function, so it can be replayed only without `fit` and `debug`")
    cat(captured$said)
    return(invisible())
  }

  own <- own_method(study, captured$method)
  if (!is.null(own) && is.null(fit)) warn_if_changed(own, captured$method)

  surroundings <- surroundings_now()
  on.exit(restore_surroundings(surroundings))
  setwd(captured$directory)
  fit_entry <- if (is.null(own)) stored_entry(fit, captured) else own_entry(own, fit, captured)
  if (debug) debugonce(users_function(fit_entry))
  use_random_state(captured)
  call <- if (is.null(fit)) captured$call else call_of(fit_entry, captured)
  eval(call, c(list(fit = fit_entry), captured$arguments), globalenv())
}

# The `call`, its `arguments`, the random `state` and the script's place; or only what the program `said`, if it made the call.
unpacked_fit <- function(study, scenario, method, replication) {
  # A debugger may show its files long after the call, so it lasts as long as the session.
  folder <- tempfile("simgrid-replay-")
  said <- ask_about(study, "replay", flags(scenario = scenario, method = method, replication = replication, unpack = folder))
  if (!is_file(file.path(folder, "fit.json"))) return(list(said = said))
  if (!is_file(file.path(folder, "call"))) refuse("The fit failed before its function was called:\n", trimws(said))

  described <- jsonlite::read_json(file.path(folder, "fit.json"))
  places <- lapply(described[c("script", "directory")], function(path) file.path(folder, "files", path))
  c(readRDS(file.path(folder, "call")), places, described["method"], generator = file.path(folder, "generator"))
}

# A method with a grid has labels such as trimmed[trim=0.1].
own_method <- function(study, label) {
  names <- as.character(names(study$methods))
  makers <- names[names == label | startsWith(label, sprintf("%s[", names))]
  if (length(makers) > 0L) study$methods[[makers[which.max(nchar(makers))]]]
}

warn_if_changed <- function(own, label) {
  now <- tryCatch(script_for(own$entries, "replay", own$known)$text, simgrid_error = function(condition) NULL)
  if (identical(now, own$text)) return()

  warn(
    "Something that the function of ", quoted(label), " uses has changed in this session since the run. ",
    "The replay has it as it is now; replay(read_study(...)) has it as it was"
  )
}

own_entry <- function(own, fit, captured) {
  entry <- own$entries[[length(own$entries)]]
  if (is.null(fit)) entry_points(list(entry))$fit else entry_in_place(fit, entry$own, entry$scenario, captured)
}

entry_in_place <- function(fit, own, scenario, captured) {
  entry <- new_entry("fit", fit, "fit", own, scenario)
  needed <- c(given_by(entry, "further"), if ("scenario" %in% entry$sources) "scenario")
  for (name in setdiff(needed, names(captured$arguments))) {
    refuse("fit needs ", quoted(name), ", which the study's own function did not take, so a replay does not have it")
  }
  entry_points(list(entry))$fit
}

# A function that replaces the study's may take other arguments than that did.
call_of <- function(point, captured) {
  further <- intersect(names(formals(point))[-(1:2)], names(captured$arguments))
  as.call(c(quote(fit), quote(data), quote(params), sapply(further, as.symbol, simplify = FALSE)))
}

# The script's names stay out of the session's globals.
loaded_script <- function(script) {
  scope <- new.env(parent = globalenv())
  source(script, local = scope, keep.source = TRUE, encoding = "UTF-8-BOM")
  scope
}

stored_entry <- function(fit, captured) {
  scope <- loaded_script(captured$script)
  entry <- scope[[".simgrid"]][["fit"]] %||% scope[["fit"]]
  if (is.null(fit)) return(entry)

  own <- stored_parameters(stored_in(scope, "params"), captured$arguments$params)

  levels <- generators_levels(captured$generator)
  taken <- stored_in(scope, "scenario")
  levels[names(taken)] <- taken
  entry_in_place(fit, own, stored_parameters(levels, captured$arguments$scenario), captured)
}

# Only the generator's script has the levels that the study's method did not take.
generators_levels <- function(folder) {
  generator <- file.path(folder, generator_script)
  if (!is_file(generator)) return(list())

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
  is_label <- function(name) is.character(given[[name]]) && isTRUE(given[[name]] %in% names(stored[[name]]))
  has_label <- vapply(names(stored), is_label, NA)
  list(names = union(names(given), names(stored)), levels = stored[has_label], objects = stored[!has_label])
}

users_function <- function(point) if (".fit" %in% all.names(body(point))) get(".fit", environment(point)) else point

surroundings_now <- function() {
  list(
    directory = getwd(), options = options(), seed = globalenv()[[".Random.seed"]],
    dqrng = if (isNamespaceLoaded("dqrng") && exists("dqrng_get_state", asNamespace("dqrng"))) dqrng_call("dqrng_get_state")
  )
}

# Older versions of dqrng lack the functions that keep its state.
dqrng_call <- function(name, ...) getExportedValue("dqrng", name)(...)

restore_surroundings <- function(before) {
  setwd(before$directory)
  changed <- intersect(names(deciding_options), c(names(before$options), names(options())))
  options(structure(before$options[changed], names = changed))
  put_back_seed(before$seed)
  if (!is.null(before$dqrng)) dqrng_call("dqrng_set_state", before$dqrng)
}

use_random_state <- function(captured) {
  session <- globalenv()
  session$.Random.seed <- captured$state
  if (isNamespaceLoaded("dqrng") && !is.null(captured$seed)) dqrng::dqset.seed(captured$seed[625:626])
}
