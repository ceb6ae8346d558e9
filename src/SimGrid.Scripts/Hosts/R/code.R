# What can be told about a script by reading its functions.

entry_points <- c("prepare", "generate", "fit", "summarise")

# A script that the package wrote lists its entry points under this name, and leaves their own names to the user's helpers.
listed_entries <- ".simgrid"

entries_in <- function(globals) {
  listed <- globals[[listed_entries]]
  Filter(is.function, if (is.null(listed)) globals[intersect(c(entry_points, "summarize"), names(globals))] else listed)
}

entry_of <- function(scope, name) entries_in(scope$globals)[[name]]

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

own_bodies <- function(value) {
  if (is.function(value) && !is.primitive(value) && !isNamespace(environment(value))) return(list(body(value)))
  if (is.list(value) && !is.object(value) && length(value) <= 1000L) do.call(c, lapply(unname(value), own_bodies))
}

names_in <- function(bodies) unlist(lapply(bodies, all.names))

# The bodies of the script's functions with these names, and of those that they name in turn.
bodies_used_by <- function(names) {
  bodies <- list()
  seen <- character()
  while (length(names) > 0L) {
    seen <- c(seen, names)
    found <- do.call(c, lapply(unname(mget(names[nzchar(names)], global, ifnotfound = list(NULL))), own_bodies))
    bodies <- c(bodies, found)
    names <- setdiff(names_in(found), seen)
  }
  bodies
}

names_used_by <- function(names) unique(names_in(bodies_used_by(names)))

called_name <- function(call) {
  head <- call[[1L]]
  if (is.call(head) && as.character(head[[1L]])[1L] %in% c("::", ":::")) head <- head[[3L]]
  if (is.symbol(head)) as.character(head) else ""
}

# The calls of these functions anywhere in the code; or, without `in_branches`, those that no `if` or `switch` can skip.
calls_of <- function(functions, code, in_branches = TRUE) {
  if (is.list(code)) return(do.call(c, lapply(code, calls_of, functions = functions, in_branches = in_branches)))
  if (!is.call(code) || !any(functions %in% all.names(code))) return(NULL)

  name <- called_name(code)
  parts <- if (!in_branches && name %in% c("if", "switch")) list(code[[2L]]) else Filter(is.call, as.list(code))
  c(if (name %in% functions) list(code), calls_of(functions, unname(parts), in_branches))
}

packages_before_colons <- function(bodies) {
  names <- names_in(bodies)
  unique(names[which(names %in% c("::", ":::")) + 1L])
}

packages_always_attached <- function(bodies) {
  calls <- calls_of(c("library", "require"), bodies, in_branches = FALSE)
  literal <- Filter(function(call) length(call) > 1L && !is.call(call[[2L]]) && is.null(call$character.only), calls)
  unique(vapply(literal, function(call) as.character(call[[2L]]), ""))
}

changes_surroundings <- function(used) any(c("setwd", "Sys.setenv", "Sys.unsetenv", "Sys.setlocale", "attach") %in% used)

# Otherwise its globals and options are looked at only now and then, in case a package changes them.
changes_globals <- function(used) {
  any(c("<<-", "assign", "options", "rm", "source", "load", "globalenv", ".GlobalEnv") %in% used)
}

# By data.table's assignments, or by compiled code of its own.
changes_in_place <- function(used) {
  by_reference <- c(
    ":=", "let", "set", "setDT", "setDF", "setattr", "setnames", "setkey", "setkeyv", "setorder", "setorderv", "setcolorder",
    "setnafill", ".Call", ".External"
  )
  if (any(by_reference %in% used)) return(TRUE)

  bodies <- as.character(bodies_used_by(c(entry_points, listed_entries)))
  any(grepl(".Primitive(\".Call\")", bodies, fixed = TRUE))
}

# The names after `list_name$`.
keys_read <- function(list_name, code) {
  reads <- Filter(function(call) identical(call[[2L]], as.symbol(list_name)), calls_of("$", list(code)))
  unique(vapply(reads, function(call) as.character(call[[3L]]), ""))
}
