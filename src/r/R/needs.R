# Gathers all that a script's functions take from the session: values, helpers, environments and packages.

# They can reach a variable that the code does not name.
reflective_functions <- c("get", "get0", "mget", "dynGet", "eval", "evalq", "eval.parent", "eval_tidy", "source", "sys.source")

# `texts` are those among the parameters.
new_needs <- function(place, texts = character()) {
  needs <- new.env()
  needs$place <- place
  needs$texts <- texts
  needs$top_homes <- top_homes()

  # Stands for the script's globals in the functions and formulas that a stored value holds.
  needs$top <- new.env()

  # Each has a `name`, a `home`, the `fields` that are used of it, and its `value` with only those.
  needs$bindings <- list()

  # By name, the package that gave it, or "" where it was not found.
  needs$outside <- list()

  # The names that were found in base without passing the globals, and from where.
  needs$from_base <- list()

  # Each has an environment as its `place`, and its `attributes`.
  needs$wholes <- list()

  # The code that was read, each with its `reading` and its `scope`.
  needs$codes <- list()

  # Holds `package::name` for a package under load_all(), of which a worker would find the installed copy.
  needs$qualified <- new.env(parent = emptyenv())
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

# Brings what a function or a formula plainly names.
load_code <- function(needs, code, scope) {
  reading <- read_once(code)
  add(needs, "codes", list(code = code, reading = reading, scope = scope))
  for (part in c("texts", "mentioned", "options", "words")) note(needs, part, reading[[part]])

  for (use in reading$uses) {
    if (!use$is_own && !use$is_masked) load_name(needs, use$path, scope, use$is_called)
  }
  if (reading$uses_dots) load_name(needs, "...", scope)
}

is_in_session <- function(name, scope, is_called = FALSE) {
  home <- home_of(name, scope, is_called)
  !is.null(home) && !is_shared(home)
}

# A name that travels has no tripwire. So whatever else the code may mean by that name, or read of it, must travel too.
load_namesakes <- function(needs) {
  repeat {
    before <- lapply(needs$bindings, `[[`, "fields")
    is_loose <- vapply(needs$bindings, function(binding) !is_whole(needs, binding$home), NA)
    sent <- setdiff(needs$binding_names[is_loose], "...")
    for (code in Filter(function(code) !is_ours(code$scope), needs$codes)) {
      for (use in uses_among(sent, code$reading)) {
        if (is_in_session(use$path[1L], code$scope, use$is_called)) load_name(needs, use$path, code$scope, use$is_called)
      }
    }
    for (binding in Filter(function(binding) !is_entire(binding$fields), needs$bindings)) {
      if (any(grepl(binding$name, needs$texts, fixed = TRUE, useBytes = TRUE))) load_binding(needs, binding$name, binding$home)
    }
    if (identical(lapply(needs$bindings, `[[`, "fields"), before)) break
  }
}

uses_among <- function(sent, reading) {
  named <- Filter(function(use) use$path[1L] %in% sent, reading$uses)
  reached <- if (any(reflective_functions %in% reading$mentioned)) sent else intersect(sent, reading$texts)
  c(named, lapply(reached, function(name) list(path = name, is_called = FALSE)))
}

# `path` is the name, and then any fields that are taken of it.
load_name <- function(needs, path, scope, is_called = FALSE) {
  name <- path[1L]
  home <- if (name %in% names(needs$qualified)) needs$qualified else home_of(name, scope, is_called)
  if (!is.null(home) && !is_shared(home)) return(load_binding(needs, name, home, path[-1L]))

  package <- if (is.null(home)) "" else package_of(home)
  needs$outside[[name]] <- unique(c(needs$outside[[name]], package))
  is_before_globals <- package == "base" && !identical(topenv(scope, NULL), globalenv())
  if (is_before_globals) note(needs, "from_base", list(list(name = name, home = scope)))
}

place_of_binding <- function(needs, name, home) {
  namesakes <- which(needs$binding_names == name)
  namesakes[place_among(home, lapply(needs$bindings[namesakes], `[[`, "home"))][1L]
}

is_entire <- function(fields) any(lengths(fields) == 0L)

is_settings <- function(value) is.list(value) && identical(names(attributes(value)), "names") && !anyNA(names(value))

# Of a list of settings, only what is read travels. `$` also finds a field by the start of its name.
with_only <- function(value, fields) {
  if (is_entire(fields) || !is_settings(value)) return(value)

  firsts <- vapply(fields, `[`, "", 1L)
  is_kept <- vapply(names(value), function(name) any(startsWith(name, firsts)), NA)
  trimmed <- function(part, name) with_only(part, lapply(fields[startsWith(name, firsts)], `[`, -1L))
  Map(trimmed, value[is_kept], names(value)[is_kept])
}

load_binding <- function(needs, name, home, field = character(), path = name, is_active = FALSE) {
  place <- place_of_binding(needs, name, home)
  known <- if (!is.na(place)) needs$bindings[[place]]$fields
  if (is_entire(known) || list(field) %in% known) return()

  found <- if (is_active) list(activeBindingFunction(name, home)) else value_in(name, home)
  if (is.null(found)) {
    needs$outside[[name]] <- unique(c(needs$outside[[name]], ""))
    return()
  }
  if (is_own_generic(found[[1L]], name)) {
    needs$uses_s4 <- TRUE
    return()
  }

  # It is listed before its value is read, since a function may name itself or another field.
  if (is.na(place)) place <- add(needs, "bindings", list(name = name, home = home, is_active = is_active))
  needs$binding_names[place] <- name
  fields <- c(known, list(if (is_settings(found[[1L]])) field else character()))
  needs$bindings[[place]]$fields <- fields
  value <- loaded_value(needs, with_only(found[[1L]], fields), path)
  if (identical(needs$bindings[[place]]$fields, fields)) needs$bindings[[place]]["value"] <- list(value)
}

load_whole <- function(needs, place, path) {
  if (is_shared(place) || is_among(place, needs$top_homes) || is_whole(needs, place)) return()

  index <- add(needs, "wholes", list(place = place))
  was_renewed <- isTRUE(needs$renews_pointers)
  needs$renews_pointers <- was_renewed || renews_its_pointers(place)
  for (name in sorted(names(place))) {
    load_binding(needs, name, place, path = place_of(path, name), is_active = bindingIsActive(name, place))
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
