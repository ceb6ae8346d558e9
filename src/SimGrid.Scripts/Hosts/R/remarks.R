# What there is to say about a call beside its value: its error, warnings and messages, and how long it waited for packages.

most_warnings <- 20L
most_messages <- 10L
longest_message <- 300L

# The call in hand. Condition handlers and the hooks on loading write here, since nothing can be passed to them.
this_call <- list2env(list(remarks = NULL, started = 0, paused_at = 0, is_timed = FALSE))

remark <- function(name, value) {
  if (!is.null(value)) this_call$remarks <- replace(as.list(this_call$remarks), name, list(value))
}

excess <- function(name, bytes) list(part = name, bytes = as.numeric(length(bytes)))

remark_bytes <- function(name, bytes, request) {
  if (length(bytes) <= request$limits[[name]]) remark(name, bytes) else remark("too_large", excess(name, bytes))
}

remark_warning <- function(condition) {
  if (getOption("warn") >= 2L) return()

  kept <- this_call$remarks[["warnings"]]
  if (!is_loading && !is_attaching && length(kept) < most_warnings) {
    remark("warnings", unique(c(kept, paste(conditionMessage(condition), collapse = "\n"))))
  }
  tryInvokeRestart("muffleWarning")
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
  kept <- c(this_call$remarks[["messages"]], text)
  if (!nzchar(text) || anyDuplicated(gsub("(?<![\\w.])[-+]?[0-9][-+.e0-9]*", "", kept, perl = TRUE)) > 0L) return()

  remark("messages", if (length(kept) > most_messages) kept[-(most_messages %/% 2L + 1L)] else kept)
}

# As Sys.time(), without the class.
now <- function() .Internal(Sys.time())

tell_clock <- function(is_running) {
  if (this_call$is_timed && Sys.getpid() == own_process) send(list(clock = is_running))
}

pause_clock <- function() {
  this_call$paused_at <- now()
  tell_clock(FALSE)
}

resume_clock <- function() {
  this_call$started <- this_call$started + now() - this_call$paused_at
  tell_clock(TRUE)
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

# Evaluates the code, and returns whether it ended without an error. Its error, warnings and messages become remarks.
succeeds <- function(code) {
  calls <- NULL
  tryCatch(
    withCallingHandlers(
      {
        code
        TRUE
      },
      warning = remark_warning,
      message = remark_message,
      error = function(condition) calls <<- sys.calls()
    ),
    error = function(condition) {
      remark("error", describe(condition, calls))
      FALSE
    }
  )
}
