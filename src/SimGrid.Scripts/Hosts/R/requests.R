# Takes SimGrid's requests until it closes the connection.

start_up <- function() {
  connect()
  assign("closeAllConnections", close_other_connections, envir = attach(NULL, name = "simgrid"))

  # A plot would otherwise leave Rplots.pdf.
  options(device = function(...) grDevices::pdf(NULL))

  # A child R starts in another folder, where no .Rprofile tells it of the project's library.
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  note_own_versions()
  watch_parallel()
  watch_loading()
  pristine <<- capture_scope(new.env())
  current <<- pristine
}

keep_given <- function(request) {
  keep(request$place, request$value)
  NULL
}

give_kept <- function(request) without_functions(kept[[request$place]]$value)

free_memory <- function() {
  held <<- list()
  gc()
  NULL
}

serve <- function() {
  start_up()
  repeat {
    request <- receive()
    if (!is_compiled && identical(request$action, "call") && request$count > 100L) compile_loop()
    switch(request$action,
      call = answer_calls(request),
      load = answer_once(function() load_script(request)),
      keep = answer_once(function() keep_given(request)),
      give = answer_once(function() give_kept(request)),
      versions = answer_once(function() installed_versions(request$names)),
      free = answer_once(free_memory)
    )
    request <- NULL
  }
}
