# Puts what a script returned into the shapes that SimGrid reads.

generated_parts <- c("data", "truth", "holdout", "graph")

is_wide <- function(x) is.matrix(x) && ncol(x) > 1L

# A matrix is a table, and one in a table is several of its columns. A table's own attributes can hold anything.
as_table <- function(x) {
  if (is_wide(x)) x <- as.data.frame(x)
  if (!is.list(x)) return(x)

  is_rectangle <- length(unique(vapply(x, NROW, 0))) == 1L
  if (any(vapply(x, is_wide, NA)) && is_rectangle) x <- do.call(data.frame, c(x, check.names = FALSE))
  lapply(x, function(column) if (inherits(column, "POSIXlt")) as.POSIXct(column) else column)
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

# Makes `saved` a remark in the format of saveRDS(), and returns the rest.
without_saved <- function(result, request) {
  saved <- result[["saved"]]
  if (is.data.frame(result) && is.list(saved) && length(saved) == 1L) saved <- saved[[1L]]
  remark_bytes("saved", serialize(saved, NULL), request)
  result[["saved"]] <- NULL
  result
}
