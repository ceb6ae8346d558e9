# Compares the outcomes of one call in two places, as FitComparison.cs does with two fits.

relative_tolerance <- 1e-5
absolute_tolerance <- 1e-10
deepest_part <- 8L
most_single_elements <- 200L

names_of_machine <- "(?<![a-z])(memory|mb|pid|host|hostname|threads)(?![a-z])"
names_of_timings <- "elapsed|runtime|walltime|(?<![a-z])(times?|timing|secs?|seconds|ms|minutes|duration|cpu)(?![a-z])"

# The vectors in a value, by their paths. Code and environments are passed over.
leaves_of <- function(value, path = "", depth = 0L) {
  if (is.factor(value)) return(structure(list(as.character(value), levels(value)), names = paste0(path, c("", " (levels)"))))
  if (is.atomic(value) && !is.null(value)) return(leaves_of_vector(unclass(value), path))

  parts <- if (is.list(value)) unclass(value) else if (typeof(value) == "S4") attributes(value)
  if (depth == deepest_part || length(parts) == 0L) return(list())

  is_kept <- path != "" | (names(parts) %||% character(length(parts))) != "saved"
  unlist(unname(Map(leaves_of, parts[is_kept], paths_in(parts, path)[is_kept], depth + 1L)), recursive = FALSE)
}

paths_in <- function(parts, path) {
  names <- names(parts) %||% character(length(parts))
  is_named <- !is.na(names) & nzchar(names) & !duplicated(names)
  ifelse(is_named, paste0(path, if (nzchar(path)) "$", names), sprintf("%s[%d]", path, seq_along(parts)))
}

# A short vector is taken apart, since one of its elements may be a timing.
leaves_of_vector <- function(vector, path) {
  is_whole <- length(vector) > most_single_elements || length(vector) == 0L || (length(vector) == 1L && is.null(names(vector)))
  leaves <- if (is_whole) list(as.vector(vector)) else as.list(as.vector(vector))
  names(leaves) <- if (is_whole) path else paths_in(vector, path)
  if (!is.null(dimnames(vector))) leaves[[paste(path, "(names)")]] <- unlist(dimnames(vector), use.names = FALSE)
  leaves
}

# The place of the first element that differs; 0 if none does.
first_other <- function(one, other, is_exact) {
  if (length(one) != length(other)) return(1L)

  is_same <- one == other
  if (is.numeric(one) && is.numeric(other) && !is_exact) {
    is_same <- is_same | abs(as.double(one) - other) <= absolute_tolerance + relative_tolerance * pmin(abs(one), abs(other))
  }
  match(FALSE, is_same %in% TRUE | (is.na(one) & is.na(other)), 0L)
}

# A timing that is rounded, as R's clock does to milliseconds, is often the same twice by chance. A coefficient `time` is not.
may_be_timings <- function(values, path, seconds) {
  are_rounded <- is.numeric(values) && isTRUE(all(values >= 0 & abs(values - round(values, 3L)) < 1e-9))
  if (!are_rounded || length(values) < 2L) return(FALSE)

  is_named_so <- grepl(names_of_timings, path, ignore.case = TRUE, perl = TRUE)
  is_named_so || (length(values) == 2L && any(values %% 1 != 0) && all(values <= seconds + 0.002))
}

# A sentence for each path at which they differ. `seconds` is the longer time that the two calls took.
differences <- function(ours, theirs, seconds, is_exact = FALSE) {
  if (!is.null(ours$error) || !is.null(theirs$error)) {
    if (is.null(ours$error)) return(list(error = "it fails there and not here"))
    return(if (is.null(theirs$error)) list(error = paste("it fails only here:", conditionMessage(ours$error))))
  }

  ours <- as.list(leaves_of(ours$value))
  theirs <- as.list(leaves_of(theirs$value))
  paths <- union(names(ours), names(theirs))
  describe <- function(path, one, other) {
    at <- if (identical(one, other)) 0L else first_other(one, other, is_exact)
    if (at == 0L || (!is_exact && may_be_timings(c(one, other), path, seconds))) return(NULL)

    shown <- function(leaf) if (length(leaf) == 0L) "absent" else format(leaf[at], digits = 7L)
    what <- if (nzchar(path)) quoted(path) else "the value"
    if (length(one) > 1L && length(one) != length(other)) return(sprintf("%s has another length there", what))
    sprintf("%s is %s here and %s there", what, shown(one), shown(other))
  }
  paths <- paths[!grepl(names_of_machine, paths, ignore.case = TRUE, perl = TRUE)]
  found <- Map(describe, paths, ours[match(paths, names(ours))], theirs[match(paths, names(theirs))])
  Filter(Negate(is.null), structure(found, names = sprintf("at %s", paths)))
}
