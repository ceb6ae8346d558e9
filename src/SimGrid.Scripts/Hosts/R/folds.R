# Cuts data of any shape into folds, and calls the user's functions that draw and score those.

most_classes <- 100L

is_plain_list <- function(value) is.list(value) && !is.data.frame(value) && !inherits(value, "POSIXlt")

# The name or position of a column or a part; NULL if there is none. Parts without names have the response second.
place_in <- function(data, name) {
  if (name %in% (if (is.list(data)) names(data) else colnames(data))) return(name)
  if (!is.list(data) || !is.null(names(data))) return(NULL)

  position <- if (name == "y") 2L else suppressWarnings(as.integer(name))
  if (position %in% seq_along(data)) position
}

# It may also be a column of a table among the parts.
column_in <- function(data, name) {
  place <- place_in(data, name)
  if (!is.null(place)) return(if (is.list(data)) data[[place]] else data[, place])

  for (part in if (is_plain_list(data)) data) {
    if (is.data.frame(part) && name %in% names(part)) return(part[[name]])
  }
}

is_bare_vector <- function(data) is.atomic(data) && is.null(dim(data))

response_in <- function(data, name) {
  if (is_bare_vector(data)) return(data)
  if (!is.null(place_in(data, name))) column_in(data, name)
}

without_response <- function(data, name) {
  if (is_bare_vector(data)) return(replace(data, TRUE, NA))

  place <- place_in(data, name)
  if (!is.list(data)) return(data[, colnames(data) != place, drop = FALSE])
  if (is.character(place)) data[[place]] <- NULL else data[place] <- list(NULL)
  data
}

# A part that does not have `count` rows goes along whole.
rows_of <- function(value, rows, count, is_whole_data = FALSE) {
  has_parts <- is_plain_list(value) && (is_whole_data || (!is.object(value) && length(value) != count))
  if (has_parts) {
    value[] <- lapply(value, rows_of, rows, count)
    return(value)
  }
  extents <- dim(value)
  if (is.language(value) || is.environment(value) || is.function(value) || NROW(value) != count) return(value)
  if (length(extents) < 2L) return(if (is_plain_list(value) && is.object(value)) value else value[rows])
  if (length(extents) == 2L) return(value[rows, , drop = FALSE])

  do.call(`[`, c(list(value, rows), rep(list(TRUE), length(extents) - 1L), drop = FALSE))
}

# The `data` and the `holdout` of a fold. The latter still has its response.
fold_of <- function(data, fold, response) {
  count <- NROW(response_in(data, response))
  renew <- if (isNamespaceLoaded("data.table")) renew_tables else identity
  renew(list(data = rows_of(data, fold$training, count, TRUE), holdout = rows_of(data, fold$held, count, TRUE)))
}

# One value for each row, as SimGrid reads it; NULL for anything else. Text has the order of classes that R's models give it.
as_row_values <- function(column) {
  if (is.data.frame(column) && ncol(column) == 1L) column <- column[[1L]]
  if (isS4(column) && NCOL(column) == 1L) column <- as.vector(column)
  if (NCOL(column) != 1L || is_plain_list(column)) return(NULL)

  column <- unname(as_column(column))
  if (is.character(column)) factor(column) else if (is.atomic(column)) `dim<-`(column, NULL)
}

row_ids <- function(data, count) {
  for (part in if (is_plain_list(data)) data else list(data)) {
    ids <- if (is.null(dim(part))) names(part) else rownames(part)
    if (length(ids) == count) return(ids)
  }
}

# What FoldRows.cs reads.
remark_rows <- function(data, request) {
  response <- response_in(data, request$response)
  names <- if (is.list(data)) names(data) else colnames(data)
  if (is.null(response)) {
    have <- if (length(names) > 0L) paste0("; they have ", toString(names, 200L))
    return(remark("no_rows", paste0("the data have no part '", request$response, "'", have)))
  }

  columns <- sapply(request$fold_columns, function(name) as_row_values(column_in(data, name)), simplify = FALSE)
  remark_bytes("rows", encode(list(
    count = NROW(response), response = as_row_values(response), columns = columns, names = names,
    labels = if (request$row_ids) row_ids(data, NROW(response))
  )), request)
}

# The held-out responses. Text gets the classes of the fitted rows too, and a few whole numbers are listed as `classes`.
known_responses <- function(parts, name) {
  held <- as_row_values(response_in(parts$holdout, name))
  fitted <- response_in(parts$data, name)
  if (is.factor(held)) {
    texts <- c(if (is.factor(fitted) || is.character(fitted)) as.character(fitted), as.character(held))
    classes <- if (is.factor(fitted)) intersect(union(levels(fitted), levels(held)), texts) else levels(factor(texts))
    return(list(responses = factor(as.character(held), classes)))
  }
  values <- unique(c(as.numeric(held), as.numeric(as_row_values(fitted))))
  are_classes <- length(values) <= most_classes && all(values == round(values), na.rm = TRUE)
  list(responses = held, classes = if (are_classes) sort(values))
}

# A prediction that has the names of the held-out rows in another order is put in theirs. The numbers 1, 2, ... are no names.
in_order_of <- function(holdout, result) {
  prediction <- if (is.list(result) && !is.object(result)) result[["prediction"]]
  own <- if (is.null(dim(prediction))) names(prediction) else rownames(prediction)
  ids <- if (!is.null(own)) row_ids(holdout, length(own))
  is_shuffled <- !identical(own, ids) && setequal(own, ids) && !anyDuplicated(own)
  are_names <- !identical(own, as.character(seq_along(own)))
  if (is_shuffled && are_names) result[["prediction"]] <- rows_of(prediction, match(ids, own), length(own))
  result
}

# The response comes first, unless the function says otherwise, as caret's do.
score_by <- function(score, response, prediction) {
  first <- c(names(formals(args(score))), "")[1L]
  if (grepl("^(y[._]?)?(pred|hat|prob|fitted|estimate)", first)) score(prediction, response) else score(response, prediction)
}

# One for each value of a path.
along_path <- function(prediction, count) {
  if (is.list(prediction) && length(prediction) == count) return(as.list(prediction))

  extents <- dim(prediction)
  if (is.null(extents) && count == 1L) return(list(prediction))
  if (!identical(extents[length(extents)], count)) stop("with 'path', 'prediction' needs a column for each of the values")
  lapply(seq_len(count), function(at) if (length(extents) == 2L) prediction[, at] else prediction[, , at])
}

# All that SimGrid needs of a fold's result.
fold_answer <- function(result, responses, request, scope) {
  prediction <- if (is.list(result)) result[["prediction"]]
  if (isS4(prediction)) prediction <- as.matrix(prediction)
  if (is.null(request$score) || is.null(prediction)) return(list(prediction = prediction))

  score <- user_function(scope, request$score)
  predictions <- if (is.null(request$path_length)) list(prediction) else along_path(prediction, request$path_length)
  list(scores = lapply(unname(predictions), function(each) score_by(score, responses, each)))
}

splitting <- function(request, scope) {
  function(index) {
    data <- if (is.null(request$slot)) request$data else deep_copy(held[[request$slot]][["data"]])
    folds <- user_function(scope, request[["function"]])
    if (is.function(folds)) folds <- folds(data)
    if (is.list(folds)) unname(unclass(folds)) else as_row_values(folds)
  }
}

scoring <- function(request, scope) {
  function(index) list(score_by(user_function(scope, request[["function"]]), request$response, request$prediction))
}
