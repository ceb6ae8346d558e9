# Lends the session to a call that belongs to a study, and then sets back what that call changed.

# `sent` are bindings, each with its `name` and `home`. If it is given, these and all globals are set back too.
surroundings_now <- function(sent = NULL) {
  list(
    directory = getwd(), options = options(), seed = globalenv()[[".Random.seed"]], search = search(), variables = Sys.getenv(),
    namespaces = loadedNamespaces(), homes = if (!is.null(sent)) held_in(sent),
    dqrng = if (isNamespaceLoaded("dqrng") && exists("dqrng_get_state", asNamespace("dqrng"))) dqrng_call("dqrng_get_state")
  )
}

held_in <- function(sent) {
  hold <- function(home) {
    own <- vapply(Filter(function(binding) identical(binding$home, home), sent), `[[`, "", "name")
    names <- if (identical(home, globalenv())) setdiff(names(home), ".Random.seed") else setdiff(own, "...")
    can_be_set <- function(name) !bindingIsActive(name, home) && !bindingIsLocked(name, home)
    values <- mget(as.character(Filter(can_be_set, intersect(names, names(home)))), home)
    list(home = home, names = names(home), values = values, sent = own)
  }
  lapply(unique(c(globalenv(), lapply(sent, `[[`, "home"))), hold)
}

# A data.table is changed in place, so a call gets a copy unless it is `for_good`.
restore_variables <- function(before, for_good = FALSE) {
  for (held in before$homes) {
    added <- setdiff(names(held$home), c(held$names, ".Random.seed"))
    rm(list = added[!startsWith(added, ".__")], envir = held$home)
    values <- held$values
    is_table <- !for_good & names(values) %in% held$sent & vapply(values, inherits, NA, "data.table")
    if (any(is_table)) values[is_table] <- lapply(values[is_table], getExportedValue("data.table", "copy"))
    list2env(values, held$home)
  }
}

# Older versions of dqrng lack the functions that keep its state.
dqrng_call <- function(name, ...) getExportedValue("dqrng", name)(...)

restore_surroundings <- function(before) {
  setwd(before$directory)
  restore_variables(before, for_good = TRUE)
  for (name in setdiff(search(), before$search)) suppressWarnings(detach(name, character.only = TRUE, force = TRUE))

  # A package that the call loaded needs the options and variables that it has set.
  keeps_new <- !setequal(loadedNamespaces(), before$namespaces)
  names <- union(names(before$options), if (keeps_new) names(deciding_options) else names(options()))
  changed <- as.character(Filter(function(name) !identical(getOption(name), before$options[[name]]), names))
  options(structure(before$options[changed], names = changed))

  variables <- Sys.getenv()
  if (!keeps_new) Sys.unsetenv(setdiff(names(variables), names(before$variables)))
  is_same <- (unclass(variables)[names(before$variables)] == before$variables) %in% TRUE
  if (!all(is_same)) do.call(Sys.setenv, as.list(unclass(before$variables)[!is_same]))

  put_back_seed(before$seed)
  if (!is.null(before$dqrng)) dqrng_call("dqrng_set_state", before$dqrng)
}

use_random_state <- function(captured) {
  if (isTRUE(captured$has_dqrng)) dqrng_call("dqset.seed", captured$seed[625:626])
  session <- globalenv()
  session$.Random.seed <- captured$state
}
