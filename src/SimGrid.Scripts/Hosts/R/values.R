# Puts what a script returned into the shapes that SimGrid reads.

generated_parts <- c("data", "truth", "holdout", "graph")

is_wide <- function(x) is.matrix(x) && ncol(x) > 1L

# A matrix is a table, and one in a table is several of its columns. A table's own attributes can hold anything.
as_table <- function(x) {
  if (is_wide(x)) x <- as.data.frame(x)
  if (!is.list(x)) return(x)
  if (inherits(x, "sf")) x <- sf::st_drop_geometry(x)

  is_rectangle <- length(unique(vapply(x, NROW, 0))) == 1L
  if (any(vapply(x, is_wide, NA)) && is_rectangle) x <- do.call(data.frame, c(x, check.names = FALSE))
  lapply(x, as_column)
}

# A time difference stays in its own units, as a model in R would take it.
as_column <- function(column) {
  if (inherits(column, "POSIXlt")) return(as.POSIXct(column))
  if (inherits(column, "difftime")) return(as.double(column))
  if (inherits(column, "integer64")) bit64::as.double.integer64(column) else column
}

# Classes whose storage SimGrid reads, and classes whose numbers mean nothing without what else they hold.
known_classes <- c("factor", "Date", "POSIXct")
known_lists <- c("data.frame", "htest", "AsIs", "list")
refused_classes <- c("units", "Surv")

# What an object stores need not be what it means. An unknown one becomes the name of its class, which SimGrid refuses.
by_meaning <- function(value) {
  if (!is.object(value)) return(if (is.list(value)) parts_by_meaning(value) else value)
  if (inherits(value, known_classes) || is.character(value)) return(value)

  meant <- if (!is.list(value)) {
    tryCatch(numbers_of(value), error = function(condition) NULL)
  } else if (inherits(value, known_lists) || !is_of_package(value)) {
    parts_by_meaning(value)
  }
  if (is.null(meant)) as.symbol(class(value)[1L]) else meant
}

parts_by_meaning <- function(value) {
  parts <- unclass(value)
  for (place in seq_along(parts)) {
    if (is.object(parts[[place]]) || is.list(parts[[place]])) parts[[place]] <- by_meaning(parts[[place]])
  }
  `oldClass<-`(parts, oldClass(value))
}

is_of_package <- function(value) any(paste0("print.", class(value)) %in% c(names(.__S3MethodsTable__.), names(baseenv())))

numbers_of <- function(value) {
  if (!is.atomic(value) || is.complex(value) || inherits(value, refused_classes)) return(NULL)
  if (is.logical(value)) return(unclass(value))

  numbers <- if (inherits(value, "difftime")) as.double(value, units = "secs") else as.double(as_column(value))
  layout <- attributes(value)[intersect(c("dim", "dimnames", "names"), names(attributes(value)))]
  if (length(numbers) == length(unclass(value))) attributes(numbers) <- layout
  numbers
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
