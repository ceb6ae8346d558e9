# Gathers all that a script's functions take from the session: values, helpers, environments and packages.

# `columns` are names that the data have, and `inputs` those that the parameters have. `texts` may name functions.
new_cargo <- function(place, columns = character(), inputs = character(), texts = character()) {
  cargo <- new.env()
  cargo$place <- place
  cargo$columns <- columns
  cargo$inputs <- inputs
  cargo$texts <- texts
  cargo$top_homes <- top_homes()

  # Stands for the script's globals in the functions and formulas that a stored value holds.
  cargo$top <- new.env()

  # Each has a `name`, a `home` and a `value`.
  cargo$bindings <- list()

  # By name, the package that gave it, or "" where it was not found.
  cargo$outside <- list()

  # The names that were found in base without passing the globals, and from where.
  cargo$from_base <- list()

  # Each has an environment as its `place`, and its `attributes`.
  cargo$wholes <- list()

  # The code that was read, each with its `reading`, its `scope` and the `path` that led to it.
  cargo$codes <- list()
  cargo
}

note <- function(cargo, part, values) {
  cargo[[part]] <- unique(c(cargo[[part]], values))
}

add <- function(cargo, part, item) {
  place <- length(cargo[[part]]) + 1L
  cargo[[part]][[place]] <- item
  place
}

cannot_travel <- function(cargo, path, what, remedy) {
  refuse(cargo$place, " uses ", path, ", which is ", what, " and cannot travel to another process. ", remedy)
}

# Brings what a function or a formula names.
load_code <- function(cargo, code, scope, path) {
  reading <- read_once(code)
  add(cargo, "codes", list(reading = reading, scope = scope, path = path))
  for (part in c("texts", "mentioned", "options", "own_words", "words")) note(cargo, part, reading[[part]])

  for (name in reading$called) load_name(cargo, name, scope, is_called = TRUE)
  for (name in reading$variables) {
    if (!(name %in% reading$maybe_columns && is_left_over(cargo, name, scope))) load_name(cargo, name, scope)
  }
  if (reading$uses_dots) load_name(cargo, "...", scope)
}

# In lm(y ~ x, data), a `y` that the session happens to hold is not the one that is meant.
is_left_over <- function(cargo, name, scope) {
  home <- home_of(name, scope, is_called = FALSE)
  if (is.null(home) || !(is_shared(home) || is_among(home, cargo$top_homes))) return(FALSE)

  value <- value_in(name, home)[[1L]]
  name %in% cargo$inputs || (name %in% cargo$columns && (NROW(value) > 1L || is_shared(home)))
}

load_name <- function(cargo, name, scope, is_called = FALSE) {
  home <- home_of(name, scope, is_called)
  if (!is.null(home) && !is_shared(home)) return(load_binding(cargo, name, home))

  package <- if (is.null(home)) "" else package_of(home)
  cargo$outside[[name]] <- unique(c(cargo$outside[[name]], package))
  is_before_globals <- package == "base" && !identical(topenv(scope, NULL), globalenv())
  if (is_before_globals) note(cargo, "from_base", list(list(name = name, home = scope)))
}

is_loaded <- function(cargo, name, home) {
  namesakes <- cargo$bindings[cargo$binding_names == name]
  is_among(home, lapply(namesakes, `[[`, "home"))
}

load_binding <- function(cargo, name, home, path = name, is_active = FALSE) {
  if (is_loaded(cargo, name, home)) return()

  found <- if (is_active) list(activeBindingFunction(name, home)) else value_in(name, home)
  if (is.null(found)) {
    cargo$outside[[name]] <- unique(c(cargo$outside[[name]], ""))
    return()
  }

  # It is listed before its value is read, since a function may name itself.
  place <- add(cargo, "bindings", list(name = name, home = home, is_active = is_active))
  cargo$binding_names[place] <- name
  value <- loaded_value(cargo, found[[1L]], path)
  cargo$bindings[[place]]["value"] <- list(value)
}

load_whole <- function(cargo, place, path) {
  if (is_shared(place) || is_among(place, cargo$top_homes) || is_whole(cargo, place)) return()

  index <- add(cargo, "wholes", list(place = place))
  was_renewed <- isTRUE(cargo$renews_pointers)
  cargo$renews_pointers <- was_renewed || renews_its_pointers(place)
  for (name in sorted(names(place))) {
    load_binding(cargo, name, place, place_of(path, name), bindingIsActive(name, place))
  }
  cargo$wholes[[index]]$attributes <- loaded_attributes(cargo, place, path)
  if (is_made_by_package(place)) load_whole(cargo, parent.env(place), path)
  cargo$renews_pointers <- was_renewed
}

is_whole <- function(cargo, place) is_among(place, lapply(cargo$wholes, `[[`, "place"))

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
