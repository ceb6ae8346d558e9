# Sets back what a call changed inside a script's environments and data.tables, such as an R6 learner. A fold would
# otherwise start from what another has learnt of its held-out rows.

most_objects <- 10000L

is_users_environment <- function(value) {
  is.environment(value) && !nzchar(environmentName(value)) && !inherits(value, c("srcfile", "refObjectGenerator"))
}

content_of <- function(place) {
  names <- Filter(function(name) !bindingIsActive(name, place), names(place))
  tryCatch(mget(names, place), error = function(condition) list())
}

has_table <- function(value) {
  inherits(value, "data.table") || (is.list(value) && !is.object(value) && any(vapply(value, has_table, NA)))
}

# A data.table is changed in place, so only a copy tells what it held.
tables_among <- function(content) lapply(Filter(has_table, content), deep_copy)

# Each environment that the globals lead to, with what it holds now. The globals' own bindings are set back elsewhere.
note_objects <- function(globals) {
  found <- new.env()
  visit <- function(value) {
    if (is.function(value)) value <- environment(value)
    if (isS4(value) && is.environment(value)) value <- as.environment(value)
    if (is.list(value)) for (part in unclass(value)) if (!missing(part) && !is.atomic(part)) visit(part)
    if (!is_users_environment(value) || length(found) >= most_objects) return()

    address <- format.default(value)
    if (!is.null(found[[address]])) return()

    content <- content_of(value)
    found[[address]] <- list(place = value, names = names(value), content = content, tables = tables_among(content))
    visit(c(content, parent.env(value)))
  }
  visit(globals)
  c(as.list(found), list(list(place = global, tables = tables_among(globals))))
}

restore_objects <- function(objects) {
  for (object in objects) {
    if (!is.null(object$names)) restore_bindings(object)
    for (name in names(object$tables)) {
      if (!identical(object$place[[name]], object$tables[[name]])) set_back(name, deep_copy(object$tables[[name]]), object$place)
    }
  }
}

restore_bindings <- function(object) {
  place <- object$place
  if (length(names(place)) != length(object$names)) rm(list = setdiff(names(place), object$names), envir = place)
  now <- mget(as.character(names(object$content)), place, ifnotfound = list(NULL))
  if (identical(now, object$content)) return()

  for (name in differing(object$content, now)) set_back(name, object$content[[name]], place)
}

set_back <- function(name, value, place) {
  if (!exists(name, place, inherits = FALSE) || !bindingIsLocked(name, place)) assign(name, value, place)
}
