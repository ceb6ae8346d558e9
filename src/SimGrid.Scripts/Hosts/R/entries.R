# The functions of a script that SimGrid calls.

entry_points <- c("prepare", "generate", "fit", "summarise")

# A script that the package wrote lists its entry points under this name, and leaves their own names to the user's helpers.
listed_entries <- ".simgrid"

entries_in <- function(globals) {
  listed <- globals[[listed_entries]]
  holder <- if (is.null(listed)) globals else listed
  Filter(is.function, holder[intersect(c(entry_points, "summarize"), names(holder))])
}

entry_of <- function(scope, name) entries_in(scope$globals)[[name]]

# One that a tuning names. It may be a package's.
user_function <- function(scope, name) {
  listed <- scope$globals[[listed_entries]][[name]]
  if (is.null(listed)) get0(name, global, mode = "function") else listed
}

signature_of <- function(f) {
  defaults <- as.list(formals(f))
  arguments <- as.character(names(defaults))
  is_bare <- vapply(defaults, function(default) is.symbol(default) && !nzchar(default), NA)
  is_empty_list <- vapply(defaults, identical, NA, quote(list()))
  list(
    arguments = arguments, with_defaults = arguments[!is_bare], with_empty_lists = arguments[is_empty_list],
    reads = sapply(arguments, keys_read, code = body(f), simplify = FALSE)
  )
}
