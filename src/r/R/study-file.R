# Composes a study file and its scripts from the arguments of run_study. The program checks all that it can check itself.

generator_script <- "data-generator.R"
summary_script <- "own-summary.R"
longest_stem <- 40L
file_keys <- c("file", "graph", "shapes")

# `settings` are keys at the top of the file. `known` is what script_of() takes, with the user's `setup`.
new_study_file <- function(name, settings, depends, known) {
  study <- new.env()
  study$copies <- files_of(depends, "depends")
  shared <- list(depends = if (length(study$copies) > 0L) I(study$copies))
  study$document <- Filter(Negate(is.null), c(list(name = name), settings, shared))
  study$known <- known
  study$scripts <- list()
  study$stored <- list()
  study$methods <- list()
  study$learnt <- known$learnt
  study
}

as_parts <- function(given, place, function_key, name_key) {
  if (is.function(given)) return(structure(list(given), names = function_key))
  if (is.character(given) && length(given) == 1L) return(structure(list(given), names = name_key))
  if (!is.list(given) || is.object(given)) {
    refuse(place, " must be a function, the name of a built-in ", name_key, " or a list, not a ", class(given)[1L])
  }

  # The function may come first without a name, before its parameters.
  if (length(given) > 0L && !nzchar((names(given) %||% "")[1L])) {
    names(given) <- c(if (is.function(given[[1L]])) function_key else name_key, names(given)[-1L])
  }
  check_names(given, place)
  given
}

without <- function(parts, names) parts[!names(parts) %in% names]

full_path <- function(path) normalizePath(path, winslash = "/", mustWork = FALSE)

# The keys of a part of the study that are no parameters.
own_keys <- function(study, given, place) {
  timeout <- given[["timeout"]]
  if (inherits(timeout, "difftime")) timeout <- as.numeric(timeout, units = "secs")
  files <- files_of(given[["depends"]], place_of(place, "depends"))
  note(study, "copies", files)
  Filter(Negate(is.null), list(
    script = if (!is.null(given[["script"]])) full_path(given[["script"]]),
    timeout = if (is.numeric(timeout)) paste0(format(timeout, scientific = FALSE, decimal.mark = "."), "s") else timeout,
    depends = if (length(files) > 0L) I(files)
  ))
}

own_key_names <- c("script", "timeout", "depends")

# A data frame, or a list with a matrix or a table that names no generator.
is_data_set <- function(given) {
  if (!is.list(given) || is.data.frame(given)) return(is.data.frame(given))

  names_source <- any(c("generate", "generator", "script", "file", "") %in% (names(given) %||% ""))
  !names_source && any(lengths(lapply(given, dim)) > 0L)
}

# A generator of one real data set.
always <- function(table) eval(quote(function() list(data = table)), list2env(list(table = table), parent = baseenv()))

add_data <- function(study, generate, prepare, params, grid, is_whole_replication) {
  given <- as_parts(if (is_data_set(generate)) always(generate) else generate, "generate", "generate", "generator")
  if (!is.null(params) && is.null(names(params)) && length(params) > 0L) refuse("params must be a list with names")
  twice <- intersect(names(given), names(params))
  if (length(twice) > 0L) refuse(quoted(twice[1L]), " is given both in generate and in params; remove one")

  is_function <- "generate" %in% names(given)
  for (name in if (is_function) intersect(names(params), c(own_key_names, "generator"))) {
    refuse("params: ", quoted(name), " is a name that SimGrid uses itself; rename the parameter")
  }
  prepare <- given[["prepare"]] %||% prepare
  values <- c(without(given, c("generate", "prepare", own_key_names)), as.list(params))
  study$scenario <- parameters_of(values, grid, "params", is_function)
  data <- own_keys(study, given, "generate")
  if (is_whole_replication && !is_function) refuse("run_study needs the argument 'methods'")
  if (is_function) {
    generating <- new_entry("generate", given$generate, "generate", study$scenario)
    generating$is_whole_replication <- is_whole_replication
    keys <- with_script(study, data, generator_script, "generate", c(preparing(study, prepare, "prepare"), list(generating)))
    data <- c(keys, study$scenario$fixed, level_keys(study$scenario))
    study$known$has_s4 <- study$scripts[[generator_script]]$has_s4
    study$known$classes_of_data <- study$scripts[[generator_script]]$classes
  } else {
    data <- c(data, built_in_data(study$scenario$fixed, "script" %in% names(data)))
    study$has_reader_of_all <- TRUE
    study$prepare_for_methods <- prepare
  }
  study$document$data <- if (is_function) data else Filter(Negate(is.null), data)
  study$document$grid <- study$scenario$grid
}

built_in_data <- function(values, is_script) {
  if (is_script || "generator" %in% names(values)) return(values)

  paths <- names(values) %in% file_keys & vapply(values, is.character, NA)
  values[paths] <- lapply(values[paths], full_path)
  values
}

preparing <- function(study, prepare, place) {
  if (!is.null(prepare)) list(new_entry("prepare", prepare, place, study$scenario))
}

by_label <- function(methods) {
  if (is.function(methods)) return(list(method = methods))
  if (length(methods) == 0L || !(is.list(methods) || is.character(methods))) {
    refuse("methods must be a list of functions by their labels, such as list(mean = f, median = g)")
  }

  methods <- as.list(methods)
  labels <- names(methods) %||% character(length(methods))
  is_model <- !nzchar(labels) & vapply(methods, function(method) is.character(method) && length(method) == 1L, NA)
  labels[is_model] <- unlist(methods[is_model])
  names(methods) <- labels
  check_names(methods, "methods")
  methods
}

add_methods <- function(study, methods, timeout) {
  methods <- by_label(methods)
  for (label in names(methods)) {
    place <- place_of("methods", label)
    given <- as_parts(methods[[label]], place, "fit", "model")
    given$timeout <- given[["timeout"]] %||% timeout
    study$document$methods[[label]] <- method_of(study, label, given, place)
  }
  warn_of_twins(study)
}

method_of <- function(study, label, given, place) {
  is_function <- "fit" %in% names(given)
  keys <- own_keys(study, given, place)
  values <- without(given, c("fit", if (is_function) "prepare", "grid", "keep", own_key_names))
  tuning <- tuning_of(values, place, is_function)
  if (!is_function && length(tuning$functions) > 0L) {
    if ("script" %in% names(keys)) refuse(place, ": name a function of its script, as in score = list(`function` = \"loss\")")

    own_script <- with_script(study, list(), script_name(study, label), place, list(), tuning$functions)
    tuning$given <- with_script_of_functions(tuning$given, without(own_script, ".parts"))
  }
  own <- with_tuned_levels(parameters_of(tuning$given, given[["grid"]], place, is_function), tuning$factors)
  rest <- c(own$fixed, level_keys(own), Filter(Negate(is.null), list(keep = given[["keep"]], grid = own$grid)))
  if (!is_function) {
    if ("script" %in% names(keys)) study$has_reader_of_all <- TRUE
    return(c(keys, rest))
  }

  own$inherited <- setdiff(intersect("level", names(study$document)), own$names)
  own$names <- c(own$names, own$inherited)
  fitting <- new_entry("fit", given$fit, place, own, study$scenario)
  for (name in setdiff(own$names, c("level", own_taken(fitting)))) {
    refuse(place, ": its function does not take ", quoted(name), ". Give it an argument of that name")
  }
  prepare <- given[["prepare"]] %||% study$prepare_for_methods
  entries <- c(preparing(study, prepare, paste("prepare of", place)), list(fitting))
  keys <- with_script(study, keys, script_name(study, label), place, entries, tuning$functions)
  study$methods[[label]] <- list(text = study$scripts[[keys$script]]$text, settings = rest)
  c(keys, rest)
}

# Functions that were made in a loop share its variable, and all see its last value.
warn_of_twins <- function(study) {
  makes <- lapply(study$methods, `[`, c("text", "settings"))
  for (later in which(duplicated(makes))) {
    earlier <- Position(function(other) identical(other, makes[[later]]), makes)
    warn(
      "The methods ", quoted(names(makes)[c(earlier, later)]), " have the same code and use the same values. If a loop made ",
      "them, each sees the loop variable's last value: make them with lapply(), or give the value as in list(fit = f, trim = 0.1)"
    )
  }
}

add_summary <- function(study, summarise) {
  given <- as_parts(summarise, "summarise", "summarise", "script")
  keys <- own_keys(study, given, "summarise")
  if (!"script" %in% names(keys)) {
    entry <- new_entry("summarise", given[["summarise"]], "summarise", study$scenario)
    keys <- with_script(study, keys, summary_script, "summarise", list(entry))
  }
  study$document$summary <- c(without(keys, ".parts"), without(given, c("summarise", own_key_names)))
}

script_for <- function(entries, place, known) {
  parameters <- unlist(lapply(entries, `[`, c("own", "scenario")), recursive = FALSE)
  known$texts <- unlist(lapply(parameters, texts_of))
  script_of(place, c(entry_points(entries), setup = known$setup, known$tuning), known)
}

# `tuning` are the functions that draw and score its folds.
with_script <- function(study, keys, name, place, entries, tuning = NULL) {
  if ("script" %in% names(keys)) refuse(place, ": give a function or a 'script', not both")

  known <- c(study$known, list(tuning = tuning))
  script <- script_for(entries, place, known)
  study$scripts[[name]] <- c(without(script, "stored"), list(entries = entries, place = place, known = known))
  study$stored[names(script$stored)] <- script$stored
  note(study, "copies", script$files)
  note(study, "captured", script$captured)
  note(study, "read_from_scenario", unlist(lapply(entries, scenario_taken)))

  files <- sorted(c(keys$depends, script$files, names(script$stored)))
  keys$depends <- if (length(files) > 0L) I(files)
  c(list(script = name), keys, list(.parts = script$digests))
}

# It is a safe name on any system, also on one that ignores case.
script_name <- function(study, label) {
  stem <- substr(gsub("[^a-z0-9_]+", "-", tolower(utf8_of(label)), perl = TRUE, useBytes = TRUE), 1L, longest_stem)
  name <- sprintf("method-%s.R", stem)
  if (name %in% names(study$scripts)) sprintf("method-%s.%d.R", stem, length(study$scripts)) else name
}

# A misspelt factor would leave the function at its default, in scenarios that are labelled otherwise.
refuse_unread_factors <- function(study) {
  roles <- intersect(c("response", "region"), names(Filter(is.character, study$scenario$fixed)))
  unread <- if (!isTRUE(study$has_reader_of_all)) setdiff(study$scenario$names, c(study$read_from_scenario, roles))
  if (length(unread) > 0L) {
    refuse("No function takes ", quoted(unread[1L]), ", so it would change nothing. Give generate an argument of that name")
  }
}
