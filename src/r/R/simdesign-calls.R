# Calls functions that were written for SimDesign. All of this travels to the workers as a user's helpers do, so it uses
# only base R, and a change of it computes such studies anew.

# `setup` has the user's function or functions as `own`, a `design` without rows, and what else the step needs.
step_preparing <- function(setup) {
  force(setup)
  function(params) call_with(setup$own, list(condition = condition_of(params, setup), fixed_objects = setup$fixed_objects))
}

step_generating <- function(setup) {
  force(setup)
  function(params, replication, fixed) {
    given <- list(condition = condition_of(params, setup, replication), fixed_objects = fixed_objects_of(setup, fixed))
    if (is.function(setup$own)) return(list(data = call_with(setup$own, given)))

    for (generate in setup$own) {
      made <- unless_skipped(call_with(generate, given), "GenerateIf")
      if (length(made) > 0L) return(list(data = made[[1L]]))
    }
    stop("every function of generate passed over this condition")
  }
}

step_analysing <- function(setup) {
  force(setup)
  function(data, params, scenario, replication, fixed) {
    given <- list(
      condition = condition_of(scenario, setup, replication), dat = if (setup$has_data) data,
      fixed_objects = fixed_objects_of(setup, fixed)
    )
    result <- if (is.function(setup$own)) call_with(setup$own, given) else all_analyses(setup$own, given)
    if (is.null(result)) stop("analyse returned nothing")
    if (is.atomic(result) || is.data.frame(result)) check_complete(unlist(result), setup)
    c(targets_among(result), list(saved = list(result)))
  }
}

step_summarising <- function(setup) {
  force(setup)
  function(results, scenario, saved, fixed) {
    given <- list(
      condition = condition_of(scenario, setup), results = gathered(lapply(saved, `[[`, 1L)),
      fixed_objects = fixed_objects_of(setup, fixed)
    )
    returned <- call_with(setup$own, given)
    if (!is_row_of_numbers(returned)) return(structure(c(.whole = 1), whole = returned))
    if (length(returned) == 1L && is.null(names(returned))) names(returned) <- "value"

    # The program takes only finite numbers that have names of their own.
    numbers <- structure(as.numeric(unlist(returned)), names = column_names(returned))
    if (all(is.finite(numbers))) numbers else structure(c(numbers[is.finite(numbers)], .whole = 1), whole = returned)
  }
}

# A function that calls its arguments otherwise gets them in their order.
call_with <- function(own_function, given) {
  declared <- names(formals(own_function))
  taken <- if ("..." %in% declared) names(given) else base::intersect(names(given), declared)
  is_by_name <- all(utils::head(declared, length(given)) %in% c(names(given), "...")) || length(taken) == length(given)
  arguments <- lapply(if (is_by_name) taken else utils::head(names(given), length(declared)), as.symbol)
  if (is_by_name) names(arguments) <- taken
  eval(as.call(c(quote(own_function), arguments)), given)
}

fixed_objects_of <- function(setup, fixed) if (setup$is_prepared) fixed else setup$fixed_objects

# One row of the design, with the types that its columns have there.
condition_of <- function(params, setup, replication = NULL) {
  columns <- unclass(setup$design)
  for (name in names(columns)) {
    empty <- columns[[name]]
    value <- params[[name]]
    columns[[name]] <- if (is.factor(empty)) {
      structure(match(value, levels(empty)), levels = levels(empty), class = class(empty))
    } else if (is.list(empty)) {
      list(value)
    } else if (is.object(empty)) {
      value
    } else {
      as.vector(value, typeof(empty))
    }
  }
  if (setup$has_replication && !is.null(replication)) columns$REPLICATION <- replication
  attributes(columns) <- list(names = names(columns), class = class(setup$design), row.names = c(NA, -1L))
  columns
}

# A list of the value, or an empty one if the function called `test` with FALSE.
unless_skipped <- function(work, test) {
  is_skip <- function(condition) {
    if (inherits(condition, "simgrid_skip")) return(TRUE)
    if (!isNamespaceLoaded("SimDesign")) return(FALSE)

    identical(conditionMessage(condition), tryCatch(getExportedValue("SimDesign", test)(FALSE), error = conditionMessage))
  }
  withRestarts(
    withCallingHandlers(list(work), error = function(condition) if (is_skip(condition)) invokeRestart("skip")),
    skip = function() list()
  )
}

all_analyses <- function(analyses, given) {
  made <- lapply(analyses, function(analyse) unless_skipped(call_with(analyse, given), "AnalyseIf"))
  results <- lapply(made[lengths(made) > 0L], `[[`, 1L)
  if (length(results) == 0L) stop("every function of analyse passed over this condition")
  if (!all(vapply(results, is_row, NA))) return(results)

  has_text <- !all(vapply(results, is_row_of_numbers, NA))
  if (has_text) data.frame(do.call(c, lapply(results, as.list)), check.names = FALSE) else unlist(results)
}

check_complete <- function(values, setup) {
  is_nan <- if (is.double(values)) is.nan(values) else logical(length(values))
  is_refused <- (is_nan & !setup$allow_nan) | (is.na(values) & !is_nan & !setup$allow_na)
  if (!any(is_refused)) return()

  stop(
    "analyse returned NA or NaN for ", paste(column_names(values)[is_refused], collapse = ", "),
    ". To keep such results, give control = list(allow_na = TRUE, allow_nan = TRUE)",
    call. = FALSE
  )
}

is_row <- function(value) {
  if (is.data.frame(value)) nrow(value) == 1L && all(lengths(value) == 1L) else is.atomic(value) && length(dim(value)) < 2L
}

is_row_of_numbers <- function(value) {
  is_number <- function(part) is.numeric(part) || is.logical(part)
  length(value) > 0L && is_row(value) && all(vapply(value, is_number, NA))
}

column_names <- function(row) {
  names <- if (is.null(names(row))) character(length(row)) else names(row)
  is_unnamed <- is.na(names) | !nzchar(names)
  names[is_unnamed] <- paste0("V", which(is_unnamed))
  make.unique(names)
}

# So that estimates() and report() show them too.
targets_among <- function(result) {
  if (!is_row_of_numbers(result)) return(NULL)

  numbers <- structure(as.numeric(unlist(result)), names = column_names(result))
  as.list(numbers[is.finite(numbers) & names(numbers) != "saved"])
}

# The `results` of Summarise. Values are matched by name, so that none lands in another's column.
gathered <- function(results) {
  first <- results[[1L]]
  is_usual <- is.atomic(first) && !is.object(first) && is.null(dim(first))
  is_usual <- is_usual && length(unique(lapply(results, attributes))) == 1L && all(lengths(results) == length(first))
  values <- if (is_usual) unlist(results, recursive = FALSE, use.names = FALSE)
  if (is_usual && is.atomic(values)) {
    if (length(first) == 1L && is.null(names(first))) return(values)

    columns <- lapply(seq_along(first), function(place) values[seq.int(place, length(values), length(first))])
    return(structure(columns, names = column_names(first), class = "data.frame", row.names = c(NA, -length(results))))
  }
  if (all(vapply(results, is_row, NA))) bound_rows(results) else results
}

bound_rows <- function(rows) {
  rows <- lapply(rows, function(row) structure(as.list(row), names = column_names(row)))
  names <- unique(unlist(lapply(rows, names)))
  column_of <- function(name) unname(do.call(c, lapply(rows, function(row) if (name %in% names(row)) row[[name]] else NA)))
  structure(lapply(names, column_of), names = names, class = "data.frame", row.names = c(NA, -length(rows)))
}

skip_unless <- function(x, condition = NULL) {
  if (!eval(substitute(x), condition, parent.frame())) stop(errorCondition("passed over", class = "simgrid_skip"))
}

attach_parts <- function(..., omit = NULL, check = TRUE, attach_listone = TRUE) {
  frame <- parent.frame()
  for (holder in list(...)) {
    parts <- as.list(if (is.matrix(holder)) as.data.frame(holder) else holder)
    for (name in base::setdiff(names(parts), c(omit, ""))) {
      if (check && exists(name, frame, inherits = FALSE)) stop("Attach would replace the variable ", name)

      part <- parts[[name]]
      assign(name, if (attach_listone && is.list(part) && length(part) == 1L) part[[1L]] else part, frame)
    }
  }
}
