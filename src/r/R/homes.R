# Tells the environments that another R has too from those that only this session has.

default_packages <- c("base", "stats", "graphics", "grDevices", "utils", "datasets", "methods")

# This package's own code travels as the user's does, so that a cluster need not have it. So does that of load_all().
is_own_namespace <- function(namespace) getNamespaceName(namespace) == "simgrid" || is_in_development(namespace)

is_in_development <- function(namespace) exists(".__DEVTOOLS__", namespace, inherits = FALSE)

# Whether code with this scope is this package's, and not the user's.
is_ours <- function(scope) is_among(environment(is_ours), local_chain(scope))

# The installed package whose namespace or attached names these are; NULL for any other environment.
package_of <- function(place) {
  if (identical(place, baseenv())) return("base")
  if (isNamespace(place)) return(if (!is_own_namespace(place)) unname(getNamespaceName(place)))

  label <- attr(place, "name")
  if (!is.character(label) || !startsWith(label[1L], "package:")) return(NULL)

  package <- sub("package:", "", label[1L], fixed = TRUE)
  if (isNamespaceLoaded(package) && !is_in_development(asNamespace(package))) package
}

is_shared <- function(place) identical(place, emptyenv()) || !is.null(package_of(place))

place_among <- function(place, places) Position(function(other) identical(other, place), places)

is_among <- function(place, places) !is.na(place_among(place, places))

# The global environment, and what attach() put behind it.
top_homes <- function() Filter(Negate(is_shared), lapply(seq_along(search()), as.environment))

# As the frame of a call to Vectorize() or ecdf() is.
is_made_by_package <- function(place) {
  top <- topenv(place, NULL)
  isNamespace(top) && !is_own_namespace(top)
}

# The environment itself and those around it, as far as the first that is global or shared.
local_chain <- function(place) {
  chain <- list()
  while (!is_shared(place) && !identical(place, globalenv())) {
    chain[[length(chain) + 1L]] <- place
    place <- parent.env(place)
  }
  chain
}

# An argument that was left out, or that fails when it is evaluated, has no value. Otherwise this is a list of the one value.
value_in <- function(name, place) {
  tryCatch(
    if (name == "...") list(eval(quote(list(...)), place)) else list(get(name, place, inherits = FALSE)),
    error = function(condition) NULL
  )
}

# Where R would find the name; NULL if nowhere. A call passes over all that is no function.
home_of <- function(name, place, is_called) {
  while (!identical(place, emptyenv())) {
    if (exists(name, place, inherits = FALSE) && (!is_called || is.function(value_in(name, place)[[1L]]))) return(place)
    place <- parent.env(place)
  }
  NULL
}
