# Has the program run a study, and again with more of the session whenever its workers have asked for more.

default_check_seconds <- 30L

# `given` has arguments of run_study, and those that it lacks have their defaults.
compose_and_run <- function(given, known) {
  given <- c(given, without(as.list(formals(run_study)), c("methods", names(given))))
  progress <- progress_of(given$progress)
  options <- run_options(given, progress)
  known$learnt <- learnt_in(folder_of(given$out, "out"))
  study <- composed_study(given, known)
  told <- NULL
  repeat {
    news <- setdiff(sorted(study$captured), told)
    if (progress != "none" && length(news) > 0L) message("Using from this session: ", paste(news, collapse = ", "))
    told <- c(told, news)
    known$learnt <- run_once(study, options)
    if (is.null(known$learnt)) break

    study <- suppressWarnings(composed_study(given, known), classes = "simgrid_warning")
  }
  study
}

run_options <- function(given, progress) {
  c(
    lapply(given[c("retry_failed", "keep_going", "recompute_versions")], isTRUE),
    list(
      workers = given$workers, only = conditions_of(given$only, "only"), progress = progress, check = check_seconds(given$check),
      slurm = given$slurm, listen = given$listen,
      sbatch = if (length(given$sbatch) > 0L) paste(given$sbatch, collapse = " "),
      ticket = if (!is.null(given$ticket)) path.expand(given$ticket)
    )
  )
}

progress_of <- function(progress) {
  if (isTRUE(progress)) return(if (interactive() || isatty(stderr())) "bar" else "lines")
  if (isFALSE(progress)) return("none")
  if (!isTRUE(progress %in% c("bar", "lines", "none"))) refuse("progress must be TRUE, FALSE, \"bar\" or \"lines\"")
  progress
}

check_seconds <- function(check) {
  if (isTRUE(check) || isFALSE(check)) return(check * default_check_seconds)
  if (!is.numeric(check) || !isTRUE(check >= 0)) refuse("check must be TRUE, FALSE or a number of seconds")
  min(ceiling(check), 1e6)
}

# Returns all that has been learnt if the run must be repeated with that, and otherwise NULL. SessionLink.cs describes the files.
run_once <- function(study, options) {
  refuse_foreign_files(study$folder)
  exchange <- tempfile("simgrid-", tempdir(check = TRUE))
  on.exit(unlink(exchange, recursive = TRUE, expand = FALSE))
  lines <- study_lines(study)
  write_study(exchange, study, lines)

  # The study is named after its folder, which may have been renamed.
  places <- flags(out = study$folder, session = exchange, rename = was_written_here(study$folder))
  attend <- function() {
    if (!is_file(file.path(exchange, "calls.json")) || is_file(file.path(exchange, "checked"))) return()

    check_calls(study, jsonlite::read_json(file.path(exchange, "calls.json")), options$check)
    file.create(file.path(exchange, "checked"))
  }
  run <- function() {
    arguments <- c("run", study_path(exchange, study_file_name), do.call(flags, options), places)
    run_command(arguments, reword = function(text) in_own_words(text, exchange, lines), attend = attend)
    study$revision <- readLines(file.path(exchange, "revision"), warn = FALSE)
    NULL
  }
  tryCatch(run(), simgrid_error = function(condition) {
    needs <- file.path(exchange, "needs.json")
    learnt <- if (is_file(needs)) with_needs(study, jsonlite::read_json(needs))
    learnt %||% (if (!is.null(condition$script)) with_all_settings(study, condition$script)) %||% stop(condition)
  })
}
