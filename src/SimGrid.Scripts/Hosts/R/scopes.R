# A scope is what loading one script left: its globals, options, variables and attached packages. Every call starts from it.

scopes <- list()
pristine <- NULL
current <- NULL

# As Sys.getenv(), without the sorting and naming.
raw_variables <- function() .Internal(Sys.getenv(character(), ""))

variables_now <- function() {
  pairs <- raw_variables()
  structure(sub("^[^=]*=", "", pairs, useBytes = TRUE), names = sub("=.*", "", pairs, useBytes = TRUE))
}

attached_now <- function() {
  places <- seq_along(search())[-c(1L, length(search()))]
  structure(lapply(places, as.environment), names = search()[places])
}

locale_parts <- c("LC_COLLATE", "LC_CTYPE", "LC_MONETARY", "LC_NUMERIC", "LC_TIME")

surroundings <- function() list(getwd(), raw_variables(), search(), .libPaths(), Sys.getlocale(), sink.number())

capture_scope <- function(scope) {
  scope$globals <- as.list(global, all.names = TRUE)
  scope$options <- options()
  scope$variables <- variables_now()
  scope$attached <- attached_now()
  scope$libraries <- .libPaths()
  scope$locale <- vapply(locale_parts, Sys.getlocale, "")
  scope$directory <- getwd()
  scope$sinks <- sink.number()
  scope$seen_options <- as.pairlist(as.list(.Options))
  scope$seen_surroundings <- surroundings()
  scope
}

restore_globals <- function(globals) {
  .Internal(list2env(globals, global))
  forget_assigned()
  if (length(global) == length(globals) + length(current$tripwires)) return()

  rm(list = setdiff(names(global), c(names(globals), current$tripwires)), envir = global)
  set_tripwires(current)
}

differing <- function(before, after) {
  names <- union(names(before), names(after))
  names[!vapply(names, function(name) identical(before[[name]], after[[name]]), NA)]
}

restore_options <- function(scope) {
  changed <- differing(scope$options, options())
  options(structure(scope$options[changed], names = changed))
  scope$seen_options <- as.pairlist(as.list(.Options))
}

restore_variables <- function(wanted) {
  present <- variables_now()
  Sys.unsetenv(setdiff(names(present), names(wanted)))
  changed <- wanted[is.na(present[names(wanted)]) | present[names(wanted)] != wanted]
  if (length(changed) > 0L) do.call(Sys.setenv, as.list(changed))
}

# library() and detach() take milliseconds and run the packages' hooks. This only moves their names on and off the path.
restore_attached <- function(scope) {
  wanted <- rev(scope$attached)
  present <- rev(attached_now())
  shared <- 0L
  while (shared < min(length(wanted), length(present)) && identical(wanted[[shared + 1L]], present[[shared + 1L]])) {
    shared <- shared + 1L
  }
  for (extra in seq_len(length(present) - shared)) .Internal(detach(2L))
  for (place in shared + seq_len(length(wanted) - shared)) {
    again <- .Internal(attach(wanted[[place]], 2L, names(wanted)[place]))
    attributes(again) <- attributes(wanted[[place]])
  }
  scope$attached <- attached_now()
}

restore_surroundings <- function(scope) {
  while (sink.number() > scope$sinks) sink()
  .Internal(setwd(scope$directory))
  restore_variables(scope$variables)
  restore_attached(scope)
  if (!identical(.libPaths(), scope$libraries)) assign(".lib.loc", scope$libraries, envir = environment(.libPaths))
  for (part in locale_parts) {
    if (Sys.getlocale(part) != scope$locale[[part]]) suppressWarnings(Sys.setlocale(part, scope$locale[[part]]))
  }
  scope$seen_surroundings <- surroundings()
}

# Looking for changes takes as long as a small call. So the functions that could make one are made to leave a mark.
mark <- list2env(list(is_set = FALSE), parent = emptyenv())

changing_functions <- c(
  "options", "setwd", "Sys.setenv", "Sys.unsetenv", "readRenviron", "Sys.setlocale", "attach", "detach", ".libPaths", "sink",
  "file", "gzfile", "bzfile", "xzfile", "fifo", "pipe", "system", "system2", "tempfile", "tempdir", "dir.create", "file.create",
  "file.append", "file.copy", "file.rename", "file.link", "file.symlink", "normalizePath", "path.expand"
)

watch_surroundings <- function() {
  for (name in changing_functions) begin_with(name, call("assign", "is_set", TRUE, envir = mark))
}

# Sets back the globals, and returns whether there were files, options or surroundings to set back as well. A script that has
# changed one of those is looked at after all its calls.
undo_changes <- function(scope) {
  restore_globals(scope$globals)
  has_files <- remove_files(scope)
  has_options <- !identical(.Options, scope$seen_options)
  has_moved <- !identical(surroundings(), scope$seen_surroundings)
  if (has_options) restore_options(scope)
  if (has_moved) restore_surroundings(scope)

  has_changed <- has_files || has_options || has_moved
  scope$makes_changes <- scope$makes_changes || has_changed
  mark$is_set <- scope$makes_changes
  has_changed
}

enter <- function(scope) {
  if (identical(scope, current)) return(scope)

  current <<- scope
  rm(list = names(global), envir = global)
  restore_globals(scope$globals)
  restore_options(scope)
  restore_surroundings(scope)
  if (!is.null(scope$root)) note_stamps(scope)
  scope
}

load_script <- function(request) {
  enter(pristine)
  scope <- new.env()
  current <<- scope
  setwd(request$folder)
  scope$name <- basename(request$path)
  scope$root <- getwd()
  scope$origin <- request$session$directory
  scope$reads <- new.env()
  set.seed(loading_seed)
  source(request$path, keep.source = TRUE, encoding = "UTF-8-BOM")
  listed <- global[[listed_entries]]
  if (is.function(listed[["setup"]])) listed$setup()
  entries <- entries_in(as.list(global, all.names = TRUE))
  bodies <- bodies_used_by(c(entry_points, listed_entries), global)
  load_named_packages(bodies)
  scope$mutates <- changes_in_place(bodies)
  scope$has_default_kinds <- identical(global$.Random.seed[1L], default_kinds)
  scope$makes_changes <- FALSE
  scopes[[request$script]] <<- capture_scope(scope)
  if (request$fits_folds) scope$objects <- note_objects(scope$globals)
  keep_files(scope)
  if (!is.null(listed) && !is.null(request$session)) add_tripwires(scope, request$session, bodies)
  list(functions = lapply(entries, signature_of))
}
