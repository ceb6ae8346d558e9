# Makes the calls of one request, one after another, and answers for each. Answers.cs describes what is sent.

# The surroundings are looked at this often, and the answers so far are then sent.
seconds_between_checks <- 0.012
most_warnings <- 20L
most_messages <- 10L
longest_message <- 300L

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
  if (!is_loading && !is_attaching && length(remarks[[name]]) < most_warnings) {
    remarks[[name]] <<- unique(c(remarks[[name]], paste(text, collapse = "\n")))
  }
}

# Notices of rlang, lifecycle and S4 that only an interpreter's first fit would get.
said_once <- "This message is displayed once|^Note: method with signature"

# Of messages that differ only in their digits the first is kept, and of many the first and the last few.
remark_message <- function(condition) {
  if (is_loading || is_attaching || inherits(condition, "packageStartupMessage")) return()

  text <- enc2utf8(paste(conditionMessage(condition), collapse = "\n"))
  if (!validUTF8(text)) text <- iconv(text, "UTF-8", "UTF-8", sub = "byte")
  if (grepl(said_once, text, perl = TRUE)) return()

  text <- substr(gsub("^\\s+|\\s+$", "", text, perl = TRUE), 1L, longest_message)
  kept <- c(remarks[["messages"]], text)
  if (!nzchar(text) || anyDuplicated(gsub("(?<![\\w.])[-+]?[0-9][-+.e0-9]*", "", kept, perl = TRUE)) > 0L) return()

  remarks$messages <<- if (length(kept) > most_messages) kept[-(most_messages %/% 2L + 1L)] else kept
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

  # A handler's call tells the line of the error. Whether it repeats the last call's depends on what R has compiled so far.
  is_handler <- grepl("^(\\.handleSimpleError\\(|\\(function \\(condition\\) *$)", heads)
  heads[is_handler] <- "the script"
  own <- own & !(is_handler & duplicated(places))
  steps <- utils::tail(paste0("\n  in ", heads, places)[own], 20L)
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
      message = remark_message,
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
  succeeds(function() value <<- work())
  send(list(seconds = 0, values = encode(list(value)), remarks = list(remarks), versions = new_versions()))
}

is_compiled <- FALSE

# R would leave some of these as they are. Compiling takes a fifth of a second, so it waits for a request of many calls.
compile_loop <- function() {
  host <- environment(compile_loop)
  for (name in c("answer_calls", "generating", "fitting", "kind_of", "restore_globals", "settle")) {
    host[[name]] <- compiler::cmpfun(host[[name]], options = list(optimize = 3L))
  }
  is_compiled <<- TRUE
}

answer_calls <- function(request) {
  scope <- enter(scopes[[request$script]])
  limits <<- request$limits
  is_timed <<- request$timed
  step <- switch(request$name, prepare = preparing, generate = generating, fit = fitting, summarising)(request, scope)
  seeds <- request$seeds
  count <- request$count
  is_watched <- request$watched
  globals <- scope$globals
  restores_each_call <- scope$changes_globals
  has_default_kinds <- identical(globals$.Random.seed[1L], default_kinds)

  values <- vector("list", count)
  all_remarks <- vector("list", count)
  seconds <- numeric(count)
  index <- 0L
  sent <- 0L
  started <- now()
  next_check <- started + seconds_between_checks

  # The calls that were not answered are asked for again.
  give_up <- function(changed) {
    flush(sent, changed = changed, gave_up = TRUE)
    index <<- count
  }

  flush <- function(up_to, ...) {
    calls <- sent + seq_len(up_to - sent)
    bytes <- encode(values[calls])
    if (length(bytes) > limits$result) {
      if (length(calls) > 1L) return(give_up(changed = TRUE))

      all_remarks[[up_to]]$too_large <<- list(part = "result", bytes = as.numeric(length(bytes)))
      bytes <- encode(list(NULL))
    }
    send(list(
      seconds = seconds[calls], values = bytes, remarks = all_remarks[calls], versions = new_versions(), draws = has_drawn, ...
    ))
    values[calls] <<- list(NULL)
    all_remarks[calls] <<- list(NULL)
    sent <<- up_to
  }

  # Any of the calls since the last check may have seen a change, so none of them is answered unless there was but one.
  check <- function() {
    global$.Random.seed <- globals$.Random.seed
    was_changed <- settle(scope)
    if ((was_changed && index > sent + 1L) || (is.null(seeds) && has_drawn)) return(give_up(was_changed))

    if (length(remarks) > 0L) all_remarks[[index]] <<- remarks
    flush(index, changed = was_changed)
    if (is.null(seeds)) notice_draws(globals$.Random.seed)
    next_check <<- now() + seconds_between_checks
  }

  end_call <- function(ended) {
    seconds[index] <<- ended - started - paused_for
    if (restores_each_call) {
      restore_globals(globals)
      if (!identical(.Options, scope$seen_options)) restore_options(scope)
    }
    if (length(remarks) > 0L) all_remarks[[index]] <<- remarks
    if (is_watched || index == count || ended > next_check) check()
    remarks <<- list()
    paused_for <<- 0
    started <<- now()
  }

  # The handlers are set up once for many calls, since that costs as much as a small call.
  make_calls <- function() {
    scripts_globals <- global
    is_simple <- !is_watched && !restores_each_call
    while (index < count) {
      at <- index + 1L
      index <<- at
      if (is_watched) mark_new_call()
      if (!is.null(seeds)) {
        seed <- seeds[[at]]
        call_seed <<- seed
        if (has_drawn) scripts_globals$.Random.seed <- seed else notice_draws(seed)
        if (has_package_generators || !has_default_kinds) seed_the_rest(seed, has_default_kinds)
      }
      value <- step(at)
      ended <- .Internal(Sys.time())
      if (!is.null(value)) values[[at]] <<- value
      if (is_simple && at < count && ended < next_check && length(remarks) == 0L && paused_for == 0) {
        seconds[at] <<- ended - started
        started <<- ended
      } else {
        end_call(ended)
      }
    }
  }

  remarks <<- list()
  paused_for <<- 0
  has_drawn <<- request$draws || restores_each_call || has_package_generators || !has_default_kinds
  if (is.null(seeds) && has_drawn) return(give_up(changed = FALSE))

  if (is.null(seeds)) notice_draws(globals$.Random.seed)
  if (is_timed) send(list(clock = TRUE))
  while (!succeeds(make_calls)) end_call(now())
}
