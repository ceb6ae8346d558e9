# Puts what a script returned into the shapes that SimGrid reads.

generated_parts <- c("data", "truth", "holdout", "graph")

is_wide <- function(x) is.matrix(x) && ncol(x) > 1L

# A matrix is a table, and one in a table is several of its columns. A table's own attributes can hold anything.
as_table <- function(x) {
  if (is_wide(x)) x <- as.data.frame(x)
  if (!is.list(x)) return(x)

  is_rectangle <- length(unique(vapply(x, NROW, 0))) == 1L
  if (any(vapply(x, is_wide, NA)) && (first_edition || is_rectangle)) x <- do.call(data.frame, c(x, check.names = FALSE))
  lapply(x, function(column) if (inherits(column, "POSIXlt")) as.POSIXct(column) else column)
}

loss_in_column <- function(column) {
  if (is_wide(column)) return("a matrix is split into columns")
  if (is.ordered(column)) return("an ordered factor loses its order")
  if (!is.null(attr(column, "contrasts"))) return("a factor loses its contrasts")
  if (is.object(column) && !is.factor(column) && !inherits(column, "AsIs")) sprintf("a %s loses its class", class(column)[1L])
}

# What the data lose on becoming a table.
losses_in <- function(data) {
  if (!is.list(data)) return(c(loss_in_column(data), if (!is_wide(data)) "a vector becomes the column y of a data frame"))

  losses <- unlist(lapply(data, loss_in_column))
  if (length(losses) > 0L) sprintf("%s ('%s')", losses, names(losses))
}

# Functions cannot be encoded, and are of no use to a reader in another language.
without_functions <- function(value) {
  if (is.function(value)) return(quote(`function`))
  if (is.list(value) && !is.object(value)) value[] <- lapply(value, without_functions)
  value
}

# Enough of any data to tell two data sets apart, at a cost that does not grow with them.
sketch <- function(value, depth = 0L) {
  if (is.atomic(value)) {
    size <- length(unclass(value))
    return(if (size <= 2000L) as.vector(unclass(value)) else .subset(value, seq.int(1, size, length.out = 2000L)))
  }
  if (depth >= 5L) return(NULL)

  parts <- if (is.environment(value)) as.list.environment(value, sorted = TRUE) else if (isS4(value)) attributes(value) else value
  if (is.list(parts)) lapply(utils::head(unclass(parts), 200L), sketch, depth + 1L)
}

# In edition 1 a script may have a target that is called saved.
is_first_edition_target <- function(value) {
  if (is.atomic(value)) return(!is.raw(value) && (!is.character(value) || length(value) > 1L))
  if (!is.list(value) || !all(vapply(value, is.atomic, NA))) return(FALSE)

  has_parts <- !is.null(names(value)) && all(names(value) %in% c("estimate", "se", "lower", "upper", "partition"))
  has_parts || all(lengths(value) == 1L)
}

# Sets `saved` aside in the format of saveRDS(), and returns the rest.
set_aside_saved <- function(result) {
  saved <- result[["saved"]]
  if (first_edition && is_first_edition_target(saved)) return(result)

  if (is.data.frame(result) && is.list(saved) && length(saved) == 1L) saved <- saved[[1L]]
  remark_bytes("saved", serialize(saved, NULL))
  result[["saved"]] <- NULL
  result
}
