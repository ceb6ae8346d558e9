# Runs one command of the program, shows what it says, and turns its exit code into a condition.

exit_codes <- c(done = 0L, failed_fits = 1L, bad_input = 2L, interrupted = 130L)
milliseconds_a_wait <- 100L
most_last_words <- 2000L

# `retry_failed = TRUE` is `--retry-failed`. A vector repeats its flag, and NULL and FALSE give none.
flags <- function(...) {
  options <- list(...)
  words_of <- function(name, value) {
    flag <- paste0("--", gsub("_", "-", name, fixed = TRUE))
    if (length(value) == 0L || isFALSE(value)) return(NULL)
    if (isTRUE(value)) return(flag)
    c(rbind(flag, vapply(value, level_text, "")))
  }
  unlist(Map(words_of, names(options), options), use.names = FALSE)
}

show_text <- function(text) {
  if (nzchar(text)) message(text, appendLF = FALSE)
}

put_back_seed <- function(seed) {
  session <- globalenv()
  session$.Random.seed <- seed
  if (is.null(seed)) rm(".Random.seed", envir = session)
}

# The program stops cleanly when its input closes, and so also when this session dies.
start_program <- function(arguments) {
  force(arguments)
  program <- find_program()

  # Some versions of processx draw a name for the process from the session's stream.
  seed <- globalenv()[[".Random.seed"]]
  on.exit(put_back_seed(seed))
  tryCatch(
    processx::process$new(
      program, enc2utf8(arguments),
      stdin = "|", stdout = "|", stderr = "2>&1", env = program_variables(), encoding = "UTF-8", windows_hide_window = TRUE
    ),
    error = function(condition) refuse(program, " could not be started: ", conditionMessage(condition), "\n", how_to_get_it)
  )
}

# An error comes last. It is raised, and so not shown.
new_transcript <- function(tell, reword) {
  transcript <- new.env()
  transcript$error <- ""
  transcript$last_words <- ""
  transcript$add <- function(text) {
    text <- reword(gsub("\r\n", "\n", text, fixed = TRUE))
    start <- if (nzchar(transcript$error)) 1L else regexpr("\nerror: ", paste0("\n", text), fixed = TRUE)
    if (start > 0L) {
      transcript$error <- paste0(transcript$error, substring(text, start))
      text <- substr(text, 1L, start - 1L)
    }
    words <- paste0(transcript$last_words, text)
    transcript$last_words <- substring(words, nchar(words) - most_last_words)
    tell(text)
  }
  transcript
}

listen <- function(process, transcript, attend = invisible) {
  while (process$is_incomplete_output()) {
    process$poll_io(milliseconds_a_wait)
    transcript$add(process$read_output())
    attend()
  }
  process$wait()
}

# As if nothing had caught the user's interrupt.
pass_on_interrupt <- function() {
  signalCondition(structure(list(), class = c("interrupt", "condition")))
  invokeRestart("abort")
}

check_exit <- function(code, command, transcript) {
  if (code %in% exit_codes[c("done", "failed_fits")]) return(invisible())
  if (code == exit_codes[["interrupted"]]) pass_on_interrupt()

  said <- if (nzchar(transcript$error)) transcript$error else transcript$last_words
  text <- gsub("(^|\n)error: ", "\\1", gsub("[^\n]*\r", "", trimws(said)))
  if (code == exit_codes[["bad_input"]]) refuse(text)
  refuse("simgrid ", command, " ended with code ", code, ":\n", text)
}

# An interrupt has it stop cleanly, and a second one at once. So does an error in `attend`, which is called while it runs.
# Returns whether all fits succeeded.
run_command <- function(arguments, tell = show_text, reword = identity, attend = invisible) {
  process <- start_program(arguments)
  on.exit(process$kill())
  transcript <- new_transcript(tell, reword)
  stop_cleanly <- function(heard) {
    close(process$get_input_connection())
    listen(process, heard)
  }
  tryCatch(
    listen(process, transcript, attend),
    interrupt = function(condition) {
      stop_cleanly(transcript)
      pass_on_interrupt()
    },
    simgrid_error = function(condition) {
      stop_cleanly(new_transcript(invisible, identity))
      stop(condition)
    }
  )
  check_exit(process$get_exit_status(), arguments[[1L]], transcript)
  tell(transcript$error)
  process$get_exit_status() == exit_codes[["done"]]
}

# Returns what it said.
ask_program <- function(arguments) {
  said <- character()
  run_command(arguments, tell = function(text) said <<- c(said, text))
  paste(said, collapse = "")
}

# Spells a choice of levels as the command line does: list(n = c(20, 50)) is n=20 and n=50. Text is taken as it is.
conditions_of <- function(choice, place) {
  if (is.null(names(choice))) return(if (length(choice) > 0L) vapply(choice, level_text, "", USE.NAMES = FALSE))

  check_names(choice, place)
  spell <- function(name, levels) paste0(name, "=", unique(vapply(split_up(levels), level_text, "")))
  unlist(Map(spell, names(choice), choice), use.names = FALSE)
}
