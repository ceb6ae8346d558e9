# Gathers all that a script's functions take from the session: values, helpers, environments and packages.

# `columns` are names that the data have, and `inputs` those that the parameters have. `texts` may name functions.
new_needs <- function(place, columns = character(), inputs = character(), texts = character()) {
  needs <- new.env()
  needs$place <- place
  needs$columns <- columns
  needs$inputs <- inputs
  needs$texts <- texts
  needs$top_homes <- top_homes()

  # Stands for the script's globals in the functions and formulas that a stored value holds.
  needs$top <- new.env()

  # Each has a `name`, a `home` and a `value`.
  needs$bindings <- list()

  # By name, the package that gave it, or "" where it was not found.
  needs$outside <- list()

  # The names that were found in base without passing the globals, and from where.
  needs$from_base <- list()

  # Each has an environment as its `place`, and its `attributes`.
  needs$wholes <- list()

  # The code that was read, each with its `reading`, its `scope` and the `path` that led to it.
  needs$codes <- list()
  needs
}

note <- function(needs, part, values) {
  needs[[part]] <- unique(c(needs[[part]], values))
}

add <- function(needs, part, item) {
  place <- length(needs[[part]]) + 1L
  needs[[part]][[place]] <- item
  place
}

cannot_travel <- function(needs, path, what, remedy) {
  refuse(needs$place, " uses ", path, ", which is ", what, " and cannot travel to another process. ", remedy)
}

# Brings what a function or a formula names.
load_code <- function(needs, code, scope, path) {
  reading <- read_once(code)
  add(needs, "codes", list(reading = reading, scope = scope, path = path))
  for (part in c("texts", "mentioned", "options", "own_words", "words")) note(needs, part, reading[[part]])

  for (name in reading$called) load_name(needs, name, scope, is_called = TRUE)
  for (name in reading$variables) {
    if (!(name %in% reading$maybe_columns && is_left_over(needs, name, scope))) load_name(needs, name, scope)
  }
  if (reading$uses_dots) load_name(needs, "...", scope)
}

# In lm(y ~ x, data), a `y` that the session happens to hold is not the one that is meant.
is_left_over <- function(needs, name, scope) {
  home <- home_of(name, scope, is_called = FALSE)
  if (is.null(home) || !(is_shared(home) || is_among(home, needs$top_homes))) return(FALSE)

  value <- value_in(name, home)[[1L]]
  name %in% needs$inputs || (name %in% needs$columns && (NROW(value) > 1L || is_shared(home)))
}

load_name <- function(needs, name, scope, is_called = FALSE) {
  home <- home_of(name, scope, is_called)
  if (!is.null(home) && !is_shared(home)) return(load_binding(needs, name, home))

  package <- if (is.null(home)) "" else package_of(home)
  needs$outside[[name]] <- unique(c(needs$outside[[name]], package))
  is_before_globals <- package == "base" && !identical(topenv(scope, NULL), globalenv())
  if (is_before_globals) note(needs, "from_base", list(list(name = name, home = scope)))
}

is_loaded <- function(needs, name, home) {
  namesakes <- needs$bindings[needs$binding_names == name]
  is_among(home, lapply(namesakes, `[[`, "home"))
}

load_binding <- function(needs, name, home, path = name, is_active = FALSE) {
  if (is_loaded(needs, name, home)) return()

  found <- if (is_active) list(activeBindingFunction(name, home)) else value_in(name, home)
  if (is.null(found)) {
    needs$outside[[name]] <- unique(c(needs$outside[[name]], ""))
    return()
  }

  # It is listed before its value is read, since a function may name itself.
  place <- add(needs, "bindings", list(name = name, home = home, is_active = is_active))
  needs$binding_names[place] <- name
  value <- loaded_value(needs, found[[1L]], path)
  needs$bindings[[place]]["value"] <- list(value)
}

load_whole <- function(needs, place, path) {
  if (is_shared(place) || is_among(place, needs$top_homes) || is_whole(needs, place)) return()

  index <- add(needs, "wholes", list(place = place))
  was_renewed <- isTRUE(needs$renews_pointers)
  needs$renews_pointers <- was_renewed || renews_its_pointers(place)
  for (name in sorted(names(place))) {
    load_binding(needs, name, place, place_of(path, name), bindingIsActive(name, place))
  }
  needs$wholes[[index]]$attributes <- loaded_attributes(needs, place, path)
  if (is_made_by_package(place)) load_whole(needs, parent.env(place), path)
  needs$renews_pointers <- was_renewed
}

is_whole <- function(needs, place) is_among(place, lapply(needs$wholes, `[[`, "place"))

# The fits of lme4 hold pointers, and make them anew when they find them empty.
renews_its_pointers <- function(place) identical(attr(class(place[[".self"]]), "package"), "lme4")

readings <- new.env()

# Most helpers are read for each method, and again at each call of run_study.
read_once <- function(code) {
  known <- Position(function(other) identical(other, code), readings$codes)
  if (!is.na(known)) return(readings$results[[known]])

  result <- read_code(code)
  add(readings, "results", result)
  add(readings, "codes", code)
  result
}
