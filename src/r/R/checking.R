# The session is the judge: it makes the first calls that a worker has made, and the run goes on only if it gets the same.

# A timing, or a generator that nothing seeds, may by chance give the same twice.
repeats_of_a_difference <- 2L

# `calls` are as SessionCheck.cs lists them.
check_calls <- function(study, calls, seconds) {
  scripts <- study$scripts
  surroundings <- surroundings_now(as.list(unlist(lapply(scripts, `[[`, "sent"), recursive = FALSE)))
  on.exit(restore_surroundings(surroundings))
  outcome_here(function() set_up_here(study$known), seconds)
  for (call in calls) {
    theirs <- outcome_of(call$file)
    script <- scripts[[call$script]]
    if (is.null(theirs) || is.null(script)) next

    captured <- readRDS(call$file)
    point <- entry_points(script$entries)[[call[["function"]]]]
    make_call <- function() {
      restore_variables(surroundings)
      outcome_here(function() call_as_captured(point, captured), seconds)
    }
    ours <- make_call()
    if (inherits(ours$error, "simgrid_error")) refuse(script$place, ": ", conditionMessage(ours$error))

    difference <- lasting_difference(ours, theirs, make_call, call$seconds)
    if (!is.null(difference)) refuse_difference(difference, call, script)
  }
}

# What a worker has from its script, and the session may lack.
set_up_here <- function(known) {
  for (package in known$packages) library(package, character.only = TRUE, warn.conflicts = FALSE)
  if (length(known$supplied) > 0L) do.call(attach, list(known$supplied, name = "simgrid:supplied", warn.conflicts = FALSE))
  options(known$options)
  if (!is.null(known$setup)) known$setup()
}

# What the worker's call gave: a `value` or an `error`. NULL if it crashed.
outcome_of <- function(file) {
  if (is_file(paste0(file, ".failed"))) return(list(error = TRUE))
  if (is_file(paste0(file, ".value"))) list(value = readRDS(paste0(file, ".value")))
}

call_as_captured <- function(point, captured, code = captured$call) {
  use_random_state(captured)
  eval(code, c(structure(list(point), names = as.character(code[[1L]])), captured$arguments), globalenv())
}

# Does the work unseen. Gives its `value` or `error` and its `seconds`; NULL if it ran out of time.
outcome_here <- function(work, most_seconds) {
  unseen <- hide_output()
  on.exit(show_output(unseen))
  started <- proc.time()[["elapsed"]]
  within_limit <- function() {
    setTimeLimit(elapsed = most_seconds, transient = TRUE)
    on.exit(setTimeLimit())
    work()
  }
  outcome <- tryCatch(
    withCallingHandlers(
      list(value = within_limit()),
      warning = function(condition) if (getOption("warn") < 2L) tryInvokeRestart("muffleWarning"),
      message = function(condition) tryInvokeRestart("muffleMessage")
    ),
    error = function(condition) list(error = condition)
  )
  outcome$seconds <- proc.time()[["elapsed"]] - started
  if (outcome$seconds < most_seconds) outcome
}

hide_output <- function() {
  before <- list(sinks = sink.number(), device = grDevices::dev.cur(), devices = grDevices::dev.list())
  sink(nullfile())
  grDevices::pdf(NULL)
  c(before, debugs = debuggingState(FALSE), list(options = options(try.outFile = stdout())))
}

show_output <- function(before) {
  options(before$options)
  debuggingState(before$debugs)
  for (device in setdiff(grDevices::dev.list(), before$devices)) grDevices::dev.off(device)
  if (before$device > 1L) grDevices::dev.set(before$device)
  while (sink.number() > before$sinks) sink()
}

# The first of differences() that is the same whenever the session repeats the call; NULL if there is none.
lasting_difference <- function(ours, theirs, make_call, their_seconds) {
  if (is.null(ours)) return(NULL)

  found <- differences(ours, theirs, max(ours$seconds, their_seconds))
  for (attempt in seq_len(repeats_of_a_difference)) {
    again <- if (length(found) > 0L) make_call()
    if (!is.null(again)) found <- found[!names(found) %in% names(differences(ours, again, seconds = 0, is_exact = TRUE))]
  }
  if (length(found) > 0L) found[[1L]]
}

refuse_difference <- function(difference, call, script) {
  inside <- if (length(script$packages) > 0L) paste("a setting inside", paste(script$packages, collapse = " or ")) else NULL
  cause <- inside %||% "a method or a setting of a package that the code does not name"
  text <- paste0(
    if (call[["function"]] == "prepare") "prepare" else script$place, " gives another result in a worker than in this session, ",
    "for ", call$scenario, ": ", difference, if (!is.null(call$error)) paste0("\nThe worker said: ", call$error), "\n",
    "No fit was stored. The likely cause is ", cause, ", which this session has and a new one lacks. Make it in ",
    "setup = function() ..., which each worker runs. If the difference does not matter, give check = FALSE"
  )
  stop(errorCondition(text, script = call$script, class = "simgrid_error"))
}
