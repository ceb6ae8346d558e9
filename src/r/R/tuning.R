# Takes out of a method's tuned parameters what a study file cannot hold.

is_tuned <- function(value) is.list(value) && "tune" %in% names(value)

# Returns the parameters as they are `given` to the file, the `factors` that their lists of values are, as factor_of() makes
# them, and the `functions` that draw and score the folds. Folds that are given as numbers travel like a function.
tuning_of <- function(given, place, for_function) {
  factors <- list()
  functions <- list()
  for (name in names(Filter(is_tuned, given))) {
    keys <- given[[name]]
    own_place <- place_of(place, name)
    if (!is.null(keys[["values"]])) {
      factors[[name]] <- factor_of(keys[["values"]], place_of(own_place, "values"), in_rows = FALSE, for_function)
      keys$values <- as_levels(factors[[name]]$column)
    }
    for (key in Filter(function(key) must_travel(keys[[key]]), c("score", "folds"))) {
      if (!is.null(functions[[key]]) && !identical(functions[[key]], keys[[key]])) {
        refuse(own_place, ": parameters that are tuned together must have the same ", quoted(key))
      }
      functions[[key]] <- keys[[key]]
      keys[[key]] <- list(`function` = key)
    }
    given[[name]] <- keys
  }
  list(given = given, factors = factors, functions = functions)
}

must_travel <- function(value) is.function(value) || (length(value) > 1L && !"function" %in% names(value))

with_tuned_levels <- function(parameters, factors) {
  for (part in c("levels", "labelled", "portable")) {
    parameters[[part]] <- c(parameters[[part]], Filter(Negate(is.null), lapply(factors, `[[`, part)))
  }
  parameters
}

# A built-in model has no script, so its functions name one of their own.
with_script_of_functions <- function(given, keys) {
  for (name in names(Filter(is_tuned, given))) {
    for (key in intersect(c("score", "folds"), names(given[[name]]))) {
      if (identical(given[[name]][[key]], list(`function` = key))) given[[name]][[key]] <- c(given[[name]][[key]], keys)
    }
  }
  given
}
