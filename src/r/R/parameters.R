# Splits parameters and grids into what a study file can hold, and the objects that must travel with the functions.

longest_label <- 40L
most_values_spelt <- 1000L
plain_types <- c("logical", "integer", "double", "character")

# Whether a function would get it back from a study file as it is, but for 1L being 1.
is_plain <- function(value) {
  is_scalar <- typeof(value) %in% plain_types && length(value) == 1L
  is_scalar && is.null(attributes(value)) && !is.na(value)
}

# Whether a study file could give it too: numbers, texts and lists of those. It then enters streams by its value, as it would
# there. Any other level enters by its name, and any other constant does not.
can_be_spelt <- function(value) {
  is_bare_data <- function(part) {
    names <- names(part)
    has_good_names <- is.null(names) || (length(part) > 0L && !anyNA(names) && all(nzchar(names)) && !anyDuplicated(names))
    has_parts_of_data <- if (is.list(part)) all(vapply(part, is_bare_data, NA)) else typeof(part) %in% c("NULL", plain_types)
    all(names(attributes(part)) == "names") && has_good_names && has_parts_of_data
  }
  is_bare_data(value) && length(unlist(value, use.names = FALSE)) <= most_values_spelt
}

# The key `.levels` of a script: the value that each label of a level stands for. Equal levels are told apart by their labels.
level_values <- function(parameters) {
  values_of <- function(levels) {
    spelt <- Filter(can_be_spelt, levels)
    texts <- vapply(spelt, yaml_value, "", "a level")
    spelt[!texts %in% texts[duplicated(texts)]]
  }
  values <- Filter(length, lapply(parameters$levels, values_of))
  if (length(values) > 0L) list(.levels = values)
}

is_tuned <- function(value) is.list(value) && "tune" %in% names(value)

# `fixed` and `grid` go to the study file. `objects` are the constants that it would change or cannot hold, `levels` are looked up
# by label, and `gaps` fill absent cells.
parameters_of <- function(given, grid, place, for_function) {
  check_names(given, place)
  factors <- factors_of(grid, if (place == "params") "grid" else place_of(place, "grid"), for_function)
  twice <- intersect(names(given), names(factors$grid))
  if (length(twice) > 0L) refuse(quoted(twice[1L]), " is a factor of the grid, but is also set in ", place, "; remove one")

  is_object <- for_function & !vapply(given, function(value) is_plain(value) || is_tuned(value), NA)
  is_spelt <- !is_object | vapply(given, can_be_spelt, NA)
  c(factors, list(fixed = given[is_spelt], objects = given[is_object], names = c(names(given), names(factors$grid))))
}

factors_of <- function(grid, place, for_function) {
  if (is.matrix(grid) && !is.null(colnames(grid))) grid <- as.data.frame(grid, stringsAsFactors = FALSE)
  if (!is.null(grid) && (!is.list(grid) || (length(grid) > 0L && is.null(names(grid))))) {
    refuse(place, " must be a list of factors, such as list(n = c(20, 50)), or a data frame with a row for each scenario")
  }
  if (length(grid) == 0L) return(list(grid = NULL, levels = list(), gaps = list()))

  check_names(grid, place)
  empty <- names(grid)[lengths(grid) == 0L]
  if (length(empty) > 0L) refuse(place_of(place, empty[1L]), " has no levels")

  factors <- Map(factor_of, grid, place_of(place, names(grid)), is.data.frame(grid), for_function)
  columns <- lapply(factors, `[[`, "column")
  gaps <- lapply(Filter(function(column) any(vapply(column, is_absent, NA)), columns), function(column) column[NA_integer_])
  list(
    grid = if (is.data.frame(grid)) {
      as_frame(columns)
    } else if (length(gaps) > 0L) {
      crossed(columns)
    } else {
      lapply(columns, as_levels)
    },
    levels = Filter(Negate(is.null), lapply(factors, `[[`, "levels")),
    gaps = gaps
  )
}

as_levels <- function(column) if (is.list(column)) column else I(column)

# The first factor varies slowest, as in a study file.
crossed <- function(columns) as_frame(rev(as.list(expand.grid(rev(columns), stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE))))

factor_of <- function(values, place, in_rows, for_function) {
  if (is.function(values) || !is.null(dim(values))) {
    refuse(place, " must be a vector or a list of levels. Give a value that never varies in params, or put it in list()")
  }
  if (is.factor(values)) values <- as.character(values)
  if (inherits(values, "AsIs")) class(values) <- setdiff(oldClass(values), "AsIs")
  if (is.atomic(values) && !is.object(values) && !is.complex(values)) return(list(column = as.vector(values)))
  if (!for_function || (is.null(names(values)) && all(vapply(values, is_plain, NA)))) return(list(column = as.list(values)))

  levels <- as.list(values)
  labels <- labels_of(levels)
  for (later in which(duplicated(labels))) {
    is_repeat <- in_rows && identical(levels[[later]], levels[[match(labels[later], labels)]])
    if (!is_repeat) refuse(place, " has two levels named ", quoted(labels[later]))
  }
  list(column = labels, levels = structure(levels, names = labels)[!duplicated(labels)])
}

# A level without a name is shown as its code if that is short, and otherwise by its place among the distinct levels.
labels_of <- function(levels) {
  label_of <- function(level) {
    if (is.object(level) && is.atomic(level) && length(level) == 1L) return(format(level))

    code <- if (!is.function(level) && !is.environment(level)) deparse(level, nlines = 2L, control = "niceNames")
    if (length(code) == 1L && nchar(code) <= longest_label) code else NA_character_
  }
  first_of <- function(level) Position(function(other) identical(other, level), levels)

  firsts <- vapply(levels, first_of, 0L, USE.NAMES = FALSE)
  places <- match(firsts, unique(firsts))
  labels <- vapply(levels, label_of, "", USE.NAMES = FALSE)
  if (anyNA(labels) || length(unique(labels)) < max(places)) labels <- as.character(places)
  if (is.null(names(levels))) labels else ifelse(nzchar(names(levels)), names(levels), labels)
}

# Every text among them, since one may name a function or a file.
texts_of <- function(parameters) {
  as.character(unique(rapply(c(list(), parameters$fixed, as.list(parameters$grid)), c, "character", how = "unlist")))
}
