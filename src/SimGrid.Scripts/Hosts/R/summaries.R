# Calls summarise on one method's results, and then on resamples of their rows. ScriptSummarising.cs describes the answer.

take_rows <- function(frame, rows) {
  structure(lapply(frame, `[`, rows), class = "data.frame", row.names = c(NA_integer_, -length(rows)))
}

# A truth that varies has a value, or a row, for each row of the results.
truth_at <- function(request, rows) {
  c(request$constant_truth, take_rows(request$varying_truth, rows), lapply(request$varying_vectors, take_rows, rows))
}

# The rows come from a stream of their own, so two methods get the same ones whatever the script draws.
resampler <- function(state, size) {
  function() {
    scripts_state <- global$.Random.seed
    global$.Random.seed <- state
    rows <- sample.int(size, size, replace = TRUE)
    state <<- global$.Random.seed
    global$.Random.seed <- scripts_state
    rows
  }
}

is_numbers <- function(value) is.numeric(value) || is.logical(value)

# Why a value, or the part of one that has this name, holds no named numbers; NULL if it may.
fault_of <- function(value, name) {
  where <- if (nzchar(name)) sprintf(" for '%s'", name) else ""
  if (is.data.frame(value) && nrow(value) != 1L) return(sprintf("a data frame of %d rows%s", nrow(value), where))
  if (length(value) == 0L) return(paste0("nothing", where))
  if (is.character(value)) return(paste0("text", where))
  if (!is.list(value) && !is_numbers(value)) return(sprintf("a %s%s", class(value)[1L], where))
  if (!is.null(names(value))) return(NULL)

  if (length(value) == 1L) paste0("a value without a name", where) else sprintf("%d values without names%s", length(value), where)
}

# The named numbers in what summarise returned, and what else it holds.
named_numbers <- function(returned) {
  numbers <- numeric()
  faults <- character()
  add <- function(value, name) {
    if (is.matrix(value) && nrow(value) == 1L) value <- structure(as.vector(value), names = colnames(value))
    if (nzchar(name) && is_numbers(value) && length(value) == 1L) {
      numbers <<- c(numbers, structure(as.numeric(value), names = name))
      return()
    }
    fault <- fault_of(value, name)
    faults <<- c(faults, fault)
    if (is.null(fault)) add_parts(value, name)
  }
  add_parts <- function(value, name) {
    parts <- names(value)
    is_named <- !is.na(parts) & nzchar(parts)
    if (!all(is_named)) faults <<- c(faults, "a value without a name")
    for (place in which(is_named)) add(value[[place]], if (nzchar(name)) paste0(name, "_", parts[place]) else parts[place])
  }
  add(returned, "")
  list(numbers = numbers, faults = faults)
}

# A row for each resample, with NA where it gave no such number; and the first error.
resampled <- function(summary_of, names, request) {
  next_rows <- resampler(request$resampling[[1L]], nrow(request$results))
  draws <- matrix(NA_real_, request$resamples, length(names))
  error <- NULL
  for (resample in seq_len(request$resamples)) {
    rows <- next_rows()
    tryCatch(
      draws[resample, ] <- suppressMessages(suppressWarnings(summary_of(rows)))$numbers[names],
      error = function(condition) if (is.null(error)) error <<- conditionMessage(condition)
    )
  }
  list(draws = as.vector(draws), resample_error = error)
}

summarising <- function(request, scope) {
  call <- call_of(request)
  enclosure <- enclosure_of(request, scope)
  fixed <- kept_reader(request$fixed, scope)
  takes_truth <- "truth" %in% request$arguments
  saved <- lapply(request$saved, function(bytes) if (!is.null(bytes)) unserialize(bytes))

  # The script's function would hide dplyr's of the same name, and call itself without end.
  globals <- scope$globals
  hides_other <- is.null(globals[[listed_entries]]) && exists(request$name, parent.env(global), mode = "function")
  if (hides_other) globals[[request$name]] <- NULL
  summary_of <- function(rows) {
    restore_globals_but_seed(globals)
    given <- list(results = take_rows(request$results, rows), fixed = fixed(), truth = if (takes_truth) truth_at(request, rows))
    if (length(saved) > 0L) given$saved <- saved[rows]
    returned <- eval(call, given, enclosure)
    named_numbers(returned)
  }
  function(index) {
    whole <- summary_of(seq_len(nrow(request$results)))
    names <- as.character(names(whole$numbers))
    answer <- list(names = names, values = unname(whole$numbers), faults = whole$faults)
    is_wanted <- length(names) <= request$most && (length(request$wanted) == 0L || any(names %in% request$wanted))
    if (is_wanted && length(names) > 0L) c(answer, resampled(summary_of, names, request)) else answer
  }
}

# Each resample starts from the globals that loading left, but draws other random numbers.
restore_globals_but_seed <- function(globals) {
  state <- global$.Random.seed
  restore_globals(globals)
  global$.Random.seed <- state
}
