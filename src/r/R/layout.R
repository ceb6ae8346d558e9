# Decides where a script puts each name. Most become its globals, which the program sets back after every call, so that it
# does not matter where a helper was defined. A name that has several homes stays in a copy of each.

top_name <- ".top"

layout_of <- function(needs) {
  bindings <- needs$bindings
  names <- as.character(needs$binding_names)
  is_top <- vapply(bindings, function(binding) is_among(binding$home, needs$top_homes), NA)
  is_in_whole <- vapply(bindings, function(binding) is_whole(needs, binding$home), NA)
  refuse_two_globals(needs, names[is_top])

  loose <- names[!is_in_whole]
  is_shared_name <- names %in% c(loose[duplicated(loose)], names(needs$outside), "...")
  is_global <- is_top | !(is_in_whole | is_shared_name)
  enclosed <- c(bindings[!is_global], base_pins(needs, names[is_top]))
  homes <- unique(c(lapply(needs$wholes, `[[`, "place"), lapply(enclosed, `[[`, "home")))
  list(globals = bindings[is_global], enclosed = enclosed, homes = homes)
}

refuse_two_globals <- function(needs, names) {
  if (anyDuplicated(names) == 0L) return()

  refuse(needs$place, " uses ", quoted(names[anyDuplicated(names)]), " both as a global and as an attached function; rename one")
}

# Code that found a function in base must not find the user's global of that name instead.
base_pins <- function(needs, globals) {
  hidden <- Filter(function(use) use$name %in% globals && !is_shared(use$home), needs$from_base)
  lapply(hidden, function(use) c(use, list(value = baseenv()[[use$name]], is_active = FALSE)))
}

copy_name <- function(index) paste0(".env", index)

# The code for the environment that stands in a script for this one.
stand_in <- function(place, layout) {
  if (identical(place, emptyenv())) return("emptyenv()")
  if (identical(place, baseenv())) return("baseenv()")

  chain <- local_chain(place)
  for (link in chain) {
    index <- place_among(link, layout$homes)
    if (!is.na(index)) return(copy_name(index))
  }
  if (length(chain) == 0L && isNamespace(place)) sprintf("asNamespace(\"%s\")", package_of(place)) else top_name
}
