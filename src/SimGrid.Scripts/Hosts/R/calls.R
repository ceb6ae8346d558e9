# Answers a request for calls of one of a script's functions. Answers.cs describes the protocol.
#
# Each call is seeded, made once, and followed by setting back whatever it changed. Answers are sent in groups, since a message
# costs as much as a small call.

most_answers <- 256L
most_unsent_bytes <- 2^20

answer_calls <- function(request) {
  scope <- enter(scopes[[request$script]])
  request[c("params", "scenario")] <- lapply(request[c("params", "scenario")], lapply, unpacked)
  step <- switch(request$name,
    prepare = preparing, generate = generating, fit = fitting, split = splitting, score = scoring, summarising
  )(request, scope)
  count <- length(request$seeds)

  # A value that a later call could change in place must be sent before that.
  group_size <- if (request$one_by_one || scope$mutates) 1L else most_answers
  this_call$is_timed <- request$timed
  tell_clock(TRUE)

  answered <- 0L
  while (answered < count) {
    if (request$one_by_one) mark_new_call()
    mark$is_set <- group_size == 1L || scope$makes_changes
    answers <- make_calls((answered + 1L):min(answered + group_size, count), step, request, scope)

    # Only compiled code can make a change that leaves no mark. Later calls may have seen it, so it counts as a crash.
    if (undo_changes(scope) && length(answers$seconds) > 1L) quit("no")

    send_answers(answers, request)
    answered <- answered + length(answers$seconds)
  }
  this_call$is_timed <- FALSE
}

# A level that is an object of the session comes as bytes.
unpacked <- function(value) if (is.raw(value)) unserialize(value) else value

# Returns the seconds, values and remarks of the calls, which stop short after an error or once their remarks are large. The loop
# spells out now() and restore_globals(), since each call of a function costs R a microsecond.
make_calls <- function(indices, step, request, scope) {
  seconds <- numeric(length(indices))
  values <- vector("list", length(indices))
  remarks <- vector("list", length(indices))
  seeds <- request$seeds
  globals <- scope$globals
  global_count <- length(globals) + length(scope$tripwires)
  has_objects <- length(scope$objects) > 0L
  made <- 0L
  unsent_bytes <- 0
  is_ok <- succeeds(
    for (index in indices) {
      made <- made + 1L
      call_seed <<- seeds[[index]]
      global$.Random.seed <- call_seed
      if (has_package_generators || !scope$has_default_kinds) seed_other_generators(scope)

      if (has_objects) restore_objects(scope$objects)
      this_call$remarks <- NULL
      this_call$started <- .Internal(Sys.time())
      value <- step(index)
      seconds[made] <- .Internal(Sys.time()) - this_call$started
      if (!is.null(value)) values[[made]] <- value

      .Internal(list2env(globals, global))
      if (mark$is_set || length(global) != global_count) undo_changes(scope)
      if (is.null(this_call$remarks)) next

      remarks[[made]] <- this_call$remarks
      unsent_bytes <- unsent_bytes + sum(lengths(this_call$remarks))
      if (unsent_bytes > most_unsent_bytes) break
    }
  )
  if (!is_ok) {
    seconds[made] <- now() - this_call$started
    undo_changes(scope)
    remarks[[made]] <- this_call$remarks
  }
  lapply(list(seconds = seconds, values = values, remarks = remarks), `[`, seq_len(made))
}

# The limit on a result is for each call, so answers that pass it together are sent singly.
send_answers <- function(answers, request) {
  bytes <- encode(answers$values)

  # Looking through the bytes takes a fraction of the time that walking the values does.
  if (length(grepRaw("class", bytes, fixed = TRUE)) > 0L) bytes <- encode(by_meaning(answers$values))
  if (length(bytes) <= request$limits$result) return(send_message(answers$seconds, bytes, answers$remarks))

  if (length(answers$seconds) == 1L) {
    send_message(answers$seconds, encode(list(NULL)), list(c(answers$remarks[[1L]], list(too_large = excess("result", bytes)))))
  } else {
    for (place in seq_along(answers$seconds)) send_answers(lapply(answers, `[`, place), request)
  }
}

send_message <- function(seconds, bytes, remarks) {
  send(list(seconds = seconds, values = bytes, remarks = remarks, versions = new_versions()))
}

# Answers a request that is no call of a script's function.
answer_once <- function(code) {
  this_call$remarks <- NULL
  value <- NULL
  succeeds(value <- code)
  send_message(0, encode(list(value)), list(this_call$remarks))
}
