# A scope is what loading one script left: its globals, options, variables and attached packages. Every call starts from it.

scopes <- list()
pristine <- NULL
current <- NULL
temporary <- NULL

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

# Cheap to take and to compare.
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
  if (length(global) > length(globals)) rm(list = setdiff(names(global), names(globals)), envir = global)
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
  setwd(scope$directory)
  restore_variables(scope$variables)
  restore_attached(scope)
  if (!identical(.libPaths(), scope$libraries)) assign(".lib.loc", scope$libraries, envir = environment(.libPaths))
  for (part in locale_parts) {
    if (Sys.getlocale(part) != scope$locale[[part]]) suppressWarnings(Sys.setlocale(part, scope$locale[[part]]))
  }
  scope$seen_surroundings <- surroundings()
}

# Returns whether a global or an option had changed.
restore_names <- function(scope) {
  globals <- scope$globals
  is_same <- length(global) == length(globals) && identical(mget(names(globals), global, ifnotfound = list(NULL)), globals)
  has_same_options <- identical(.Options, scope$seen_options)
  restore_globals(scope$globals)
  if (!has_same_options) restore_options(scope)
  !is_same || !has_same_options
}

# Sets back what is too slow to look at after every small call. Returns whether anything had changed.
settle <- function(scope) {
  written <- sweep_folder(scope$folder)
  left <- sweep_folder(temporary)
  if (length(written) > 0L) remark("wrote", basename(written))
  renamed <- restore_names(scope)
  moved <- !identical(surroundings(), scope$seen_surroundings)
  if (moved) restore_surroundings(scope)
  renamed || moved || !is.null(written) || !is.null(left)
}

enter <- function(scope) {
  if (identical(scope, current)) return(scope)

  rm(list = names(global), envir = global)
  restore_globals(scope$globals)
  restore_options(scope)
  restore_surroundings(scope)
  current <<- scope
  scope
}

load_script <- function(request) {
  enter(pristine)
  scope <- new.env()
  current <<- scope
  setwd(request$folder)
  set.seed(1L)
  source(request$path, keep.source = TRUE, encoding = "UTF-8-BOM")
  used <- names_used_by(c(entry_points, listed_entries))
  load_named_packages()
  scope$mutates <- changes_in_place(used)
  scope$changes_globals <- changes_globals(used)
  scope$root <- request$folder
  keep_files(capture_scope(scope))
  scopes[[request$script]] <<- scope

  functions <- entries_in(scope$globals)

  # A result that may be changed in place must be sent before the next call.
  list(functions = lapply(functions, signature_of), needs_watching = changes_surroundings(used) || scope$mutates)
}

# What loading or preparing wrote is part of the scope.
keep_files <- function(scope) {
  scope$folder <- watch_folder(scope$root)
  temporary <<- watch_folder(temporary_root)
}
