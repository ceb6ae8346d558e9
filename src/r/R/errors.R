# How the package tells of bad input, of doubts and of what it did.

refuse <- function(...) stop(errorCondition(paste0(...), class = "simgrid_error"))

warn <- function(...) warning(warningCondition(paste0(...), class = "simgrid_warning"))

quoted <- function(names) paste0("'", names, "'", collapse = ", ")

# The end of a message about an unknown name.
suggestion <- function(name, known) {
  if (length(known) == 0L) return("")

  distances <- utils::adist(name, known, ignore.case = TRUE)
  if (min(distances) <= nchar(name) %/% 3L) return(paste0("; did you mean ", quoted(known[which.min(distances)]), "?"))

  paste0("; the names here are ", paste(unique(known), collapse = ", "))
}

# As the user would write it: methods$mean, or methods$`trimmed mean`.
place_of <- function(holder, name) paste0(holder, "$", spell_name(name))

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value
