# Splits parameters and grids into what a study file can hold, and the objects that must travel with the functions.

longest_label <- 40L
most_values_spelt <- 1000L
plain_types <- c("logical", "integer", "double", "character")
most_factor_levels <- 300L
portable_classes <- c("factor", "ordered", "Date", "POSIXct", "POSIXt", "difftime", "data.frame")

is_scalar <- function(value) typeof(value) %in% plain_types && length(value) == 1L && is.null(attributes(value)) && !is.na(value)

# Whether a function would get it back from a study file as it is.
is_plain <- function(value) is_scalar(value) && !is.integer(value)

# Whether its bytes can stand in the study file. It then is in no script, so adding another level outdates no fit.
is_portable <- function(value) {
  has_base_classes <- function(part) {
    all(oldClass(part) %in% portable_classes) && (!is.list(part) || all(vapply(part, has_base_classes, NA)))
  }
  utils::object.size(value) <= most_inline_bytes && is_data(value) && has_base_classes(value)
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

# The keys `.levels` and `.objects` of a script, which SessionKeys.cs reads. Equal levels are told apart by their labels.
level_keys <- function(parameters) {
  values_of <- function(levels) {
    spelt <- Filter(can_be_spelt, if (is.list(levels)) levels)
    texts <- vapply(spelt, yaml_value, "", "a level")
    spelt[!texts %in% texts[duplicated(texts)]]
  }
  Filter(length, list(
    .levels = Filter(length, lapply(parameters$labelled, values_of)),
    .objects = lapply(parameters$portable, object_list)
  ))
}

# A level of a factor is the same while it keeps its number, whatever levels are added after it.
object_list <- function(portable) {
  encoded <- function(object) gsub("\n", "", jsonlite::base64_enc(steady_bytes(object)), fixed = TRUE)
  form_of <- function(object) {
    if (is.factor(object) && length(object) == 1L) sprintf(", \"%s %d\"", class(object)[1L], as.integer(object)) else ""
  }
  items <- sprintf(
    "[%s, \"%s\"%s]", yaml_cells(portable$levels, "a level"), vapply(portable$objects, encoded, ""),
    vapply(portable$objects, form_of, "")
  )
  as_yaml(paste0("[", paste(items, collapse = ", "), "]"))
}

# `fixed`, `grid` and the `portable` levels go to the study file. The script has the `objects`, which are the constants that the
# file would change or cannot hold, the other `levels`, which it looks up by label, and the `gaps` that fill absent cells.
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
  has_gap <- vapply(columns, function(column) any(are_absent(column)), NA)
  gaps <- lapply(grid[has_gap], function(column) unname(column[NA_integer_]))
  part_of_each <- function(name) Filter(Negate(is.null), lapply(factors, `[[`, name))
  list(
    grid = if (is.data.frame(grid)) {
      as_frame(columns)
    } else if (length(gaps) > 0L) {
      crossed(columns)
    } else {
      lapply(columns, as_levels)
    },
    levels = part_of_each("levels"), labelled = part_of_each("labelled"), portable = part_of_each("portable"), gaps = gaps,
    factor_levels = if (for_function) lapply(Filter(is.factor, as.list(grid)), levels)
  )
}

as_levels <- function(column) if (is.list(column)) column else I(column)

# The first factor varies slowest, as in a study file.
crossed <- function(columns) as_frame(rev(as.list(expand.grid(rev(columns), stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE))))

factor_of <- function(values, place, in_rows, for_function) {
  if (is.function(values) || !is.null(dim(values))) {
    refuse(place, " must be a vector or a list of levels. Give a value that never varies in params, or put it in list()")
  }
  if (inherits(values, "AsIs")) class(values) <- setdiff(oldClass(values), "AsIs")
  if (is.factor(values)) return(c(list(column = as.character(values)), if (for_function) levels_of_factor(values)))

  is_vector <- is.atomic(values) && !is.object(values) && typeof(values) %in% plain_types
  if (is_vector || !for_function || (is.null(names(values)) && all(vapply(values, is_scalar, NA)))) {
    column <- if (is_vector) as.vector(values) else as.list(values)
    wholes <- if (is_vector) column[is.integer(column) & !is.na(column)] else Filter(is.integer, column)
    wholes <- unique(unlist(wholes))
    return(list(column = column, portable = if (for_function && length(wholes) > 0L) list(levels = wholes, objects = wholes)))
  }
  labelled_factor(if (is.list(values) && !is.object(values)) values else split_up(values), place, in_rows)
}

# as.list() would drop the class of some, such as a difftime.
split_up <- function(values) structure(lapply(seq_along(values), function(at) values[[at]]), names = names(values))

# Each level carries all the others' names, which for very many is left to the script.
levels_of_factor <- function(values) {
  distinct <- unname(values[!duplicated(values) & !is.na(values)])
  if (nlevels(values) > most_factor_levels) return(list(levels = distinct))
  list(portable = list(levels = as.character(distinct), objects = split_up(distinct)))
}

labelled_factor <- function(levels, place, in_rows) {
  firsts <- firsts_of(levels)
  labels <- labels_of(levels, firsts)
  is_clash <- duplicated(labels) & !(in_rows & firsts == firsts[match(labels, labels)])
  if (any(is_clash)) refuse(place, " has two levels named ", quoted(labels[is_clash][1L]))

  levels <- structure(levels, names = labels)[!duplicated(labels)]
  is_in_file <- all(vapply(levels, is_portable, NA))
  c(
    list(column = labels, labelled = levels),
    if (is_in_file) list(portable = list(levels = names(levels), objects = levels)) else list(levels = levels)
  )
}

# For each level, the place of the first that is the same. unique() takes closures of the same code for equal.
firsts_of <- function(levels) {
  firsts <- seq_along(levels)
  distinct <- integer()
  for (at in seq_along(levels)) {
    firsts[at] <- Find(function(other) identical(levels[[other]], levels[[at]]), distinct) %||% at
    if (firsts[at] == at) distinct <- c(distinct, at)
  }
  firsts
}

# A level without a name is shown as its code if that is short, and otherwise by its place among the distinct levels.
labels_of <- function(levels, firsts) {
  label_of <- function(level) {
    if (is.object(level) && is.atomic(level) && length(level) == 1L) return(format(level))

    code <- if (!is.function(level) && !is.environment(level)) deparse(level, nlines = 2L, control = "niceNames")
    if (length(code) == 1L && nchar(code) <= longest_label) code else NA_character_
  }
  places <- match(firsts, unique(firsts))
  labels <- vapply(levels[unique(firsts)], label_of, "", USE.NAMES = FALSE)[places]
  if (anyNA(labels) || length(unique(labels)) < max(places)) labels <- as.character(places)
  if (is.null(names(levels))) labels else ifelse(nzchar(names(levels)), names(levels), labels)
}

# Every text among them, since one may name a function or a file.
texts_of <- function(parameters) {
  values <- c(list(), parameters$fixed, as.list(parameters$grid), parameters$labelled)
  as.character(unique(rapply(values, c, "character", how = "unlist")))
}

# The rows of a design may each have their own number of replications. Returns the `grid` without those, and the `counts`.
counts_apart <- function(grid, replications) {
  is_design <- is.data.frame(grid)
  column <- if (is.character(replications)) replications else intersect("replications", if (is_design) names(grid))
  if (length(column) > 0L) {
    if (!is_design || !isTRUE(column %in% names(grid))) {
      refuse("replications: the grid is no data frame with a column ", quoted(column), suggestion(column[1L], names(grid)))
    }
    is_same <- is.null(replications) || is.character(replications) || isTRUE(all(replications == grid[[column]]))
    if (!is_same) refuse("replications is also a column of the grid; remove one")

    return(list(grid = as_frame(without(as.list(grid), column)), counts = as.numeric(grid[[column]])))
  }
  if (!is.numeric(replications) || length(replications) <= 1L) return(list(grid = grid))
  if (!is_design || length(replications) != nrow(grid)) {
    refuse("replications must be one number, or one for each row of a grid that is a data frame")
  }
  list(grid = grid, counts = as.numeric(replications))
}

# The rows of a design as a script gets them, with the portable levels in place.
rows_as_given <- function(parameters) {
  with_objects <- function(row) {
    for (name in intersect(names(row), names(parameters$portable))) {
      portable <- parameters$portable[[name]]
      at <- match(row[[name]], portable$levels)
      if (!is.na(at)) row[name] <- list(portable$objects[[at]])
    }
    row
  }
  lapply(rows_of(parameters$grid), with_objects)
}
