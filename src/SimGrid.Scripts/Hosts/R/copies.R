# R copies a value when it is changed, so methods can share most data. The rest is copied here.

plain <- 0L
with_code <- 1L
with_state <- 2L

# Whether a list holds only plain values, or also functions and formulas, or something that a call could change.
kind_of <- function(parts) {
  kind <- plain
  for (part in parts) {
    if (is.list(part)) {
      for (inner in part) {
        if (!is.atomic(inner)) kind <- max(kind, kind_of(list(inner)))
      }
    } else if (!is.atomic(part) && !is.null(part)) {
      has_state <- is.environment(part) || (is.function(part) && "<<-" %in% all.names(body(part)))
      kind <- max(kind, if (has_state) with_state else with_code)
    }
  }
  kind
}

# A data.table that has been copied must be told where it now lives.
renew_tables <- function(value) {
  if (inherits(value, "data.table")) return(data.table::setalloccol(value))
  if (is.list(value) && !is.object(value)) value[] <- lapply(value, renew_tables)
  value
}

# Pointers to compiled code or open files cannot be copied, and are shared.
deep_copy <- function(value) {
  shared <- list()
  share <- function(reference) {
    if (is.environment(reference) && !inherits(reference, c("srcfile", "simgrid_globals"))) return(NULL)
    shared[[length(shared) + 1L]] <<- reference
    as.character(length(shared))
  }
  copy <- unserialize(serialize(value, NULL, xdr = FALSE, refhook = share), refhook = function(name) shared[[as.integer(name)]])
  if (isNamespaceLoaded("data.table")) renew_tables(copy) else copy
}

# A function or formula in the data looks names up in the global environment, which will then hold another script's.
anchor <- function(value, scope) {
  if (is.list(value) && !is.object(value)) {
    for (place in seq_along(value)) {
      if (!is.atomic(value[[place]]) && !is.null(value[[place]])) value[[place]] <- anchor(value[[place]], scope)
    }
    return(value)
  }
  if (!is.function(value) && !inherits(value, "formula")) return(value)

  if (identical(environment(value), global)) {
    environment(value) <- own_globals(scope)
  } else {
    anchor_environment(environment(value), scope)
  }
  value
}

anchor_environment <- function(place, scope) {
  while (is.environment(place) && !nzchar(environmentName(place)) && !inherits(place, "simgrid_globals")) {
    if (identical(parent.env(place), global)) parent.env(place) <- own_globals(scope)
    place <- parent.env(place)
  }
}

own_globals <- function(scope) {
  if (is.null(scope$own_globals)) {
    own <- structure(list2env(scope$globals, parent = global), class = "simgrid_globals")
    scope$own_globals <- own
    for (name in names(own)) {
      if (is.function(own[[name]]) && identical(environment(own[[name]]), global)) environment(own[[name]]) <- own
    }
  }
  scope$own_globals
}
