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
  watch_surroundings()
  watch_reads()
  watch_seeding()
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

# R would leave some of these as they are. Compiling takes a fifth of a second, so it waits for a request of many calls.
compile_loop <- function(host) {
  for (name in c("make_calls", "generating", "fitting", "kind_of")) {
    host[[name]] <- compiler::cmpfun(host[[name]], options = list(optimize = 3L))
  }
}

serve <- function() {
  start_up()
  is_compiled <- FALSE
  repeat {
    request <- receive()
    if (!is_compiled && length(request$seeds) > 100L) {
      compile_loop(environment(serve))
      is_compiled <- TRUE
    }
    switch(request$action,
      call = answer_calls(request),
      load = answer_once(load_script(request)),
      outline = answer_once(statements_in(request$code)),
      defines = answer_once(!is.null(user_function(enter(scopes[[request$script]]), request$name))),
      keep = answer_once(keep_given(request)),
      give = answer_once(give_kept(request)),
      versions = answer_once(installed_versions(request$names)),
      free = answer_once(free_memory())
    )
    request <- NULL
  }
}
