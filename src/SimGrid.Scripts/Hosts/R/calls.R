# Makes the calls of one request, one after another, and answers for each. Answers.cs describes what is sent.

# The surroundings are looked at this often, and answers wait this long for others to share their message.
seconds_between_checks <- 0.001
seconds_between_messages <- 0.05
most_warnings <- 20L

# What there is to say about the call in hand beside its value.
remarks <- list()
limits <- NULL
is_timed <- FALSE
paused_at <- 0
paused_for <- 0

remark <- function(name, value) {
  if (!is.null(value)) remarks[[name]] <<- value
}

within_limit <- function(name, bytes) {
  if (length(bytes) <= limits[[name]]) return(bytes)

  remark("too_large", list(part = name, bytes = as.numeric(length(bytes))))
  NULL
}

remark_bytes <- function(name, bytes) remark(name, within_limit(name, bytes))

remark_text <- function(name, text) {
  if (!is_loading && length(remarks[[name]]) < most_warnings) {
    remarks[[name]] <<- unique(c(remarks[[name]], paste(text, collapse = "\n")))
  }
}

# As Sys.time(), without the class.
now <- function() .Internal(Sys.time())

pause_clock <- function() {
  paused_at <<- now()
  if (is_timed && Sys.getpid() == own_process) send(list(clock = FALSE))
}

resume_clock <- function() {
  paused_for <<- paused_for + now() - paused_at
  if (is_timed && Sys.getpid() == own_process) send(list(clock = TRUE))
}

# The message of an error, and the script's own calls that led to it.
describe <- function(condition, calls) {
  place <- function(call) {
    at <- attr(call, "srcref")
    if (is.null(at)) "" else sprintf(" (%s:%d)", attr(at, "srcfile")$filename, at[1L])
  }
  heads <- vapply(calls, function(call) substr(deparse(call, nlines = 1L)[1L], 1L, 100L), "")
  places <- vapply(calls, place, "")
  own <- seq_along(calls) >= match(TRUE, places != "", length(calls) + 1L)
  own <- own & (places != "" | !grepl("^(\\.handleSimpleError|h|\\(function )\\(", heads))
  steps <- utils::tail(paste0("\n  in ", sub("^\\.handleSimpleError.*", "the script", heads), places)[own], 20L)
  paste0(c(conditionMessage(condition), steps), collapse = "")
}

# Returns whether the work ended without an error. Its error, warnings and messages become remarks.
succeeds <- function(work) {
  calls <- NULL
  tryCatch(
    withCallingHandlers(
      {
        work()
        TRUE
      },
      warning = function(condition) {
        if (getOption("warn") >= 2L) return()
        remark_text("warnings", conditionMessage(condition))
        tryInvokeRestart("muffleWarning")
      },
      message = function(condition) {
        if (!inherits(condition, "packageStartupMessage")) remark_text("messages", trimws(conditionMessage(condition)))
      },
      error = function(condition) calls <<- sys.calls()
    ),
    error = function(condition) {
      remarks$error <<- describe(condition, calls)
      FALSE
    }
  )
}

# Answers a request that is no call of a script's function.
answer_once <- function(work) {
  remarks <<- list()
  is_timed <<- FALSE
  value <- NULL
  succeeds(function() value <<- encode(work()))
  send(list(seconds = 0, values = list(value), remarks = list(remarks), versions = new_versions()))
}

answer_calls <- function(request) {
  scope <- enter(scopes[[request$script]])
  limits <<- request$limits
  is_timed <<- request$timed
  step <- switch(request$name, prepare = preparing, generate = generating, fitting)(request, scope)
  seeds <- request$seeds
  count <- length(seeds)
  is_watched <- request$watched
  globals <- scope$globals
  has_default_kinds <- identical(globals$.Random.seed[1L], default_kinds)
  most_bytes <- limits$result

  values <- vector("list", count)
  all_remarks <- vector("list", count)
  seconds <- numeric(count)
  index <- 0L
  checked <- 0L
  sent <- 0L
  started <- now()
  checked_at <- started
  sent_at <- started

  flush <- function(up_to, ...) {
    calls <- sent + seq_len(up_to - sent)
    send(list(seconds = seconds[calls], values = values[calls], remarks = all_remarks[calls], versions = new_versions(), ...))
    values[calls] <<- list(NULL)
    all_remarks[calls] <<- list(NULL)
    sent <<- up_to
    sent_at <<- now()
  }

  check <- function() {
    was_changed <- settle(scope)
    if (was_changed && index > checked + 1L) {
      # Any of the calls since the last check may have seen the change, so none of them is answered.
      flush(checked, changed = TRUE, gave_up = TRUE)
      index <<- count
      return()
    }
    if (length(remarks) > 0L) all_remarks[[index]] <<- remarks
    checked <<- index
    checked_at <<- now()
    is_due <- is_watched || was_changed || index == count || checked_at - sent_at > seconds_between_messages
    if (is_due) flush(index, changed = was_changed)
  }

  end_call <- function() {
    ended <- .Internal(Sys.time())
    seconds[index] <<- ended - started - paused_for
    restore_globals(globals)
    if (!identical(.Options, scope$seen_options)) restore_options(scope)
    if (length(remarks) > 0L) all_remarks[[index]] <<- remarks
    if (is_watched || index == count || ended - checked_at > seconds_between_checks) check()
  }

  # The handlers are set up once for many calls, since that costs as much as a small call.
  make_calls <- function() {
    while (index < count) {
      index <<- index + 1L
      remarks <<- list()
      paused_for <<- 0
      if (is_watched) cat("\036")
      seed_call(seeds[[index]], has_default_kinds)
      started <<- .Internal(Sys.time())
      value <- step(index)
      if (length(value) > most_bytes) value <- within_limit("result", value)
      if (!is.null(value)) values[[index]] <<- value
      end_call()
    }
  }

  if (is_timed) send(list(clock = TRUE))
  while (!succeeds(make_calls)) end_call()
}
