# The step that each kind of call takes. It is given the call's place in the request, and returns its encoded value.

# Data sets of the block in hand, and values that last for a scenario, in the places that SimGrid chose.
held <- list()
kept <- list()

keep <- function(place, value) {
  kept[[place]] <<- list(value = value, has_state = has_state(value))
}

kept_reader <- function(place, scope) {
  entry <- if (!is.null(place)) kept[[place]]
  if (is.null(entry) || !(entry$has_state || scope$mutates)) function() entry$value else function() deep_copy(entry$value)
}

# Makes a function that calls the script's own by its name, as tracebacks then show it.
caller_of <- function(request, scope) {
  named <- structure(lapply(request$arguments, as.symbol), names = request$arguments)
  call <- as.call(c(as.symbol(request$name), lapply(request$positional, as.symbol), named))
  constants <- list(scope$globals[[request$name]], request$params, request$scenario)
  enclosure <- list2env(structure(constants, names = c(request$name, "params", "scenario")), parent = global)
  replications <- if ("replication" %in% request$arguments) request$replications
  fixed <- if ("fixed" %in% request$arguments) kept_reader(request$fixed, scope)
  function(index, arguments) {
    if (!is.null(replications)) arguments$replication <- replications[[index]]
    if (!is.null(fixed)) arguments["fixed"] <- list(fixed())
    eval(call, arguments, enclosure)
  }
}

preparing <- function(request, scope) {
  prepare <- caller_of(request, scope)
  function(index) {
    kept[request$place] <<- list(NULL)
    keep(request$place, anchor(prepare(index, list()), scope))
    if (!identical(stamps_of(scope$folder$folders), scope$folder$stamps)) remark("keeps_files", TRUE)
    keep_files(scope)
    NULL
  }
}

# NULL, with a remark, if what generate returned cannot be told apart.
parts_of <- function(value) {
  is_named_list <- is.list(value) && !is.null(names(value))
  has_parts <- is_named_list && (first_edition || !is.object(value)) && !is.null(.subset2(value, "data"))
  if (has_parts && !anyNA(match(names(value), generated_parts))) return(value)

  is_bare_data <- !first_edition && !is.null(value) && (is.object(value) || !any(c("data", "truth") %in% names(value)))
  if (is_bare_data) return(list(data = value))

  remark("parts", as.character(names(value)))
  NULL
}

remark_table <- function(parts) {
  tables <- function() lapply(list(data = parts[["data"]], holdout = parts[["holdout"]], graph = parts[["graph"]]), as_table)
  tryCatch(
    remark_bytes("table", encode(without_functions(tables()))),
    error = function(condition) remark("no_table", conditionMessage(condition))
  )
}

remark_sketch <- function(parts, seed) {
  remark("sketch", encode(sketch(parts[["data"]])))
  remark("draws", encode(if (!identical(global$.Random.seed, seed)) global$.Random.seed))
  if (first_edition) remark("losses", losses_in(parts[["data"]]))
}

to_hold <- function(parts, scope, has_neighbours) {
  # The script may fill the same object again at its next call.
  if (scope$mutates || has_state(parts)) parts <- deep_copy(parts)
  if (has_neighbours) anchor(parts, scope) else parts
}

generating <- function(request, scope) {
  generate <- caller_of(request, scope)
  if (request$begins_block) held <<- list()
  slots <- request$slots
  wants_table <- request$table
  sketches <- request$sketches
  last_known <- NA
  function(index) {
    parts <- parts_of(generate(index, list()))
    if (is.null(parts)) return(NULL)

    if (index <= sketches) remark_sketch(parts, request$seeds[[index]])
    if (wants_table) remark_table(parts)
    if (request$save) remark_bytes("saved", serialize(parts, NULL))
    known <- list(truth = parts[["truth"]])
    if (!is.null(parts[["holdout"]])) {
      known$has_holdout <- TRUE
      if (is.list(parts$holdout) && request$response %in% names(parts$holdout)) {
        known$responses <- parts$holdout[[request$response]]
        parts$holdout[[request$response]] <- NULL
      }
    }
    if (!is.null(slots)) held[[slots[[index]]]] <<- to_hold(parts, scope, request$has_neighbours)

    # The truth seldom changes, and is then sent only once.
    if (identical(known, last_known, num.eq = FALSE)) return(NULL)

    last_known <<- known
    encode(without_functions(known))
  }
}

fitting <- function(request, scope) {
  fit <- caller_of(request, scope)
  slots <- request$slots
  given <- request$given
  shared <- if (!is.null(request$shared)) kept_reader(request$shared, scope)
  from_slot <- c("data", intersect(request$arguments, generated_parts))
  always_copies <- scope$mutates || isNamespaceLoaded("data.table")
  function(index) {
    arguments <- NULL
    if (!is.null(slots)) {
      arguments <- held[[slots[[index]]]][from_slot]
      names(arguments) <- from_slot
      if (always_copies || has_state(arguments)) arguments <- deep_copy(arguments)
    }
    if (!is.null(shared)) arguments <- shared()
    if (!is.null(given)) arguments <- c(arguments, given[[index]])
    result <- fit(index, arguments)
    if (is.list(result) && !is.null(.subset2(result, "saved"))) result <- set_aside_saved(result)
    encode(result)
  }
}
