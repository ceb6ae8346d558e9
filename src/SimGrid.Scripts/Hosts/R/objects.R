# Sets back what a call changed inside a tuned script's environments, such as an R6 learner or a closure's cache. A fold would
# otherwise start from what another has learnt of its held-out rows.

most_objects <- 10000L

is_users_environment <- function(value) {
  is.environment(value) && !nzchar(environmentName(value)) && !inherits(value, c("srcfile", "refObjectGenerator"))
}

content_of <- function(place) {
  names <- Filter(function(name) !bindingIsActive(name, place), names(place))
  tryCatch(mget(names, place), error = function(condition) list())
}

# Each environment that the values lead to, with what it holds now.
note_objects <- function(values) {
  found <- new.env()
  visit <- function(value) {
    if (is.function(value)) value <- environment(value)
    if (isS4(value) && is.environment(value)) value <- as.environment(value)
    if (is.list(value)) for (part in unclass(value)) if (!missing(part) && !is.atomic(part)) visit(part)
    if (!is_users_environment(value) || length(found) >= most_objects) return()

    address <- format.default(value)
    if (!is.null(found[[address]])) return()

    found[[address]] <- list(place = value, names = names(value), content = content_of(value))
    visit(c(found[[address]]$content, parent.env(value)))
  }
  visit(values)
  as.list(found)
}

restore_objects <- function(objects) {
  for (object in objects) {
    place <- object$place
    if (length(names(place)) != length(object$names)) rm(list = setdiff(names(place), object$names), envir = place)
    now <- mget(as.character(names(object$content)), place, ifnotfound = list(NULL))
    if (identical(now, object$content)) next

    for (name in differing(object$content, now)) {
      if (!exists(name, place, inherits = FALSE) || !bindingIsLocked(name, place)) assign(name, object$content[[name]], place)
    }
  }
}
