# Code that stands between the program and a user's function. It travels as a user's helpers do, so it uses only base R.

# Changes a method's call so that it gets the parts of the data that it names. `wanted` has the names of its `first` argument, of
# the `required` and `optional` ones that nothing else gives, and of one that `may_be_params` instead.
by_parts <- function(code, data, wanted) {
  needed <- c(wanted$first, wanted$may_be_params, wanted$required)
  parts <- if (is.list(data) || is.environment(data)) names(data)
  is_in_order <- is.list(data) && is.null(parts) && length(data) == length(needed) && length(wanted$may_be_params) == 0L
  keys <- if (is_in_order) {
    structure(as.list(seq_along(needed)), names = needed)
  } else {
    named <- if (all(needed %in% parts)) c(needed, wanted$optional[wanted$optional %in% parts]) else wanted$required
    structure(as.list(named), names = named)
  }
  for (name in names(keys)) {
    if (!is_in_order && !name %in% parts) {
      have <- if (length(parts) > 0L) paste("the data have", toString(parts, 200L)) else "the data have no named parts"
      stop(errorCondition(paste0("nothing gives the argument '", name, "'; ", have), class = "simgrid_error"))
    }
    code[[if (name == wanted$first) 2L else name]] <- call("[[", quote(data), keys[[name]])
  }
  code
}

# A function that does a whole replication runs as the generator, and this as the method.
result_in <- function(data) data[[1L]]

as_generated <- function(result) {
  has_truth <- is.list(result) && !is.object(result) && "truth" %in% names(result)
  if (has_truth) list(data = list(result[names(result) != "truth"]), truth = result[["truth"]]) else list(data = list(result))
}

# What the session has cached stays behind. A worker's own cache would make draws depend on which of its fits came first.
memoised_anew <- function(.plain, .name) {
  force(.plain)
  force(.name)
  .cache <- new.env(parent = emptyenv())
  function(...) {
    if (is.null(.cache$call)) assign("call", getExportedValue("memoise", "memoise")(.plain), .cache)
    seed <- globalenv()$.Random.seed
    value <- .cache$call(...)
    if (identical(seed, globalenv()$.Random.seed)) return(value)

    assign("call", NULL, .cache)
    stop(.name, " is memoised and draws random numbers, so each worker would keep other draws. Draw them in `prepare`")
  }
}
