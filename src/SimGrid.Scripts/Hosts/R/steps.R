# The step that each kind of call takes. It is given the call's place in the request, and returns its value.
# A step may run in a few microseconds, and so calls few functions of its own: each costs R about one.

# Data sets of the block in hand, and values that last for a scenario, in the places that SimGrid chose.
held <- list()
kept <- list()

keep <- function(place, value) {
  kept[[place]] <<- list(value = value, has_state = kind_of(list(value)) == with_state)
}

kept_reader <- function(place, scope) {
  entry <- if (!is.null(place)) kept[[place]]
  if (is.null(entry) || !(entry$has_state || scope$mutates)) function() entry$value else function() deep_copy(entry$value)
}

# The call of the script's function by its name, as tracebacks then show it.
call_of <- function(request) {
  taken_from <- function(list_name, names) sapply(names, function(name) call("[[", list_name, name), simplify = FALSE)
  as.call(c(
    as.symbol(request$name), lapply(request$positional, as.symbol), sapply(request$arguments, as.symbol, simplify = FALSE),
    taken_from(quote(params), request$from_params), taken_from(quote(scenario), request$from_scenario)
  ))
}

# Holds the function, and the arguments that are the same in every call. A closure or a model that the script makes can reach
# the frame that it was called from, so that must be this one and none of the host's.
enclosure_of <- function(request, scope) {
  constants <- list(entry_of(scope, request$name), request$params, request$scenario)
  list2env(structure(constants, names = c(request$name, "params", "scenario")), parent = global)
}

# Makes a function that gives a call's `replication` and `fixed`; NULL if the script takes neither.
own_arguments_of <- function(request, scope) {
  if (!any(c("replication", "fixed") %in% request$arguments)) return(NULL)

  fixed <- kept_reader(request$fixed, scope)
  replications <- request$replications
  function(index) list(replication = replications[index], fixed = fixed())
}

# Writes a call down, with what it returns, for a session that will make it too.
captured_call <- function(request, call, arguments, enclosure) {
  write <- function(value, ending) suppressWarnings(saveRDS(value, paste0(request$capture$file, ending), compress = FALSE))
  given <- c(arguments, mget(c("params", "scenario"), enclosure))
  random <- list(state = global$.Random.seed, seed = call_seed, has_dqrng = isNamespaceLoaded("dqrng"))
  write(c(list(call = call, arguments = given), random), "")
  if (request$capture$skips) stop("the call was left to the session")

  on.exit(write(NULL, ".failed"))
  value <- eval(call, arguments, enclosure)
  on.exit()
  write(value, ".value")
  value
}

preparing <- function(request, scope) {
  call <- call_of(request)
  enclosure <- enclosure_of(request, scope)
  function(index) {
    kept[request$place] <<- list(NULL)
    value <- if (is.null(request$capture)) eval(call, list(), enclosure) else captured_call(request, call, list(), enclosure)
    keep(request$place, anchor(value, scope))
    if (any(touched_folders(scope) %in% scope$own_files$folders)) remark("keeps_files", TRUE)
    keep_files(scope)
    NULL
  }
}

# NULL, with a remark, if what generate returned cannot be told apart.
parts_of <- function(value) {
  is_named_list <- is.list(value) && !is.null(names(value))
  has_parts <- is_named_list && !is.object(value) && !is.null(.subset2(value, "data"))
  if (has_parts && all(names(value) %in% generated_parts)) return(value)

  is_bare_data <- !is.null(value) && (is.object(value) || !any(c("data", "truth") %in% names(value)))
  if (is_bare_data) return(list(data = value))

  remark("parts", as.character(names(value)))
  NULL
}

remark_table <- function(parts, request) {
  tables <- function() {
    graph <- as_graph(parts[["graph"]], parts[["data"]])
    list(data = as_table(parts[["data"]]), holdout = as_table(parts[["holdout"]]), graph = graph)
  }
  tryCatch(
    remark_bytes("table", encode(without_functions(tables())), request),
    error = function(condition) remark("no_table", conditionMessage(condition))
  )
}

remark_sketch <- function(parts, seed) {
  remark("sketch", encode(sketch(parts[["data"]])))
  remark("draws", if (!identical(global$.Random.seed, seed)) encode(global$.Random.seed))
  remark("seeds_itself", mark$has_seeded)
}

# The response of a generator's own holdout stays in it unless that has it by name.
hides_response <- function(holdout, request) !is.null(request$folds) || (is.list(holdout) && request$response %in% names(holdout))

generating <- function(request, scope) {
  call <- call_of(request)
  enclosure <- enclosure_of(request, scope)
  own_arguments <- own_arguments_of(request, scope)
  slots <- request$slots
  if (request$begins_block) held <<- vector("list", length(slots))
  wants_table <- request$table
  wants_saved <- request$save
  wants_rows <- !is.null(request$fold_columns)
  outer_folds <- request$folds
  sketches <- request$sketches
  has_neighbours <- request$has_neighbours
  mutates <- scope$mutates
  is_captured <- !is.null(request$capture)
  mark$has_seeded <- NULL
  last_known <- NA
  function(index) {
    arguments <- if (!is.null(own_arguments)) own_arguments(index)
    parts <- if (is_captured) captured_call(request, call, arguments, enclosure) else .Internal(eval(call, arguments, enclosure))
    names <- if (is.list(parts) && !is.object(parts)) names(parts)
    is_usual <- length(names) == 2L && !anyNA(names) && names[1L] == "data" && names[2L] == "truth" && !is.null(parts[[1L]])
    if (!is_usual) parts <- parts_of(parts)
    if (is.null(parts)) return(NULL)

    if (index <= sketches) remark_sketch(parts, request$seeds[[index]])
    if (!is.null(outer_folds)) parts[c("data", "holdout")] <- fold_of(parts$data, outer_folds[[index]], request$response)
    if (wants_rows) remark_rows(parts$data, request)
    if (wants_table) remark_table(parts, request)
    if (wants_saved) remark_bytes("saved", serialize(parts, NULL), request)
    known <- list(truth = parts[["truth"]])
    if (!is.null(parts[["holdout"]])) {
      known$has_holdout <- TRUE
      if (hides_response(parts$holdout, request)) {
        known <- c(known, known_responses(parts, request$response))
        parts$holdout <- without_response(parts$holdout, request$response)
      }
    }
    if (!is.null(slots)) {
      # The script may fill the same object again at its next call.
      kind <- kind_of(parts)
      if (mutates || kind == with_state) parts <- deep_copy(parts)
      if (has_neighbours && kind != plain) parts <- anchor(parts, scope)
      if (kind == with_state) attr(parts, "has_state") <- TRUE
      held[[slots[index]]] <<- parts
    }

    # The truth seldom changes, and is then sent only once.
    if (!mutates && identical(known, last_known, FALSE)) return(NULL)

    last_known <<- known
    without_functions(known)
  }
}

fitting <- function(request, scope) {
  call <- call_of(request)
  enclosure <- enclosure_of(request, scope)
  own_arguments <- own_arguments_of(request, scope)
  slots <- request$slots
  given <- request$given
  folds <- request$folds
  shared <- if (!is.null(request$shared)) kept_reader(request$shared, scope)
  from_slot <- c("data", intersect(request$arguments, generated_parts))
  always_copies <- scope$mutates || isNamespaceLoaded("data.table")
  takes_data_alone <- length(from_slot) == 1L
  is_captured <- !is.null(request$capture)
  function(index) {
    arguments <- NULL
    if (!is.null(slots)) {
      parts <- held[[slots[index]]]
      arguments <- if (takes_data_alone) list(data = parts[["data"]]) else `names<-`(parts[from_slot], from_slot)
      if (always_copies || !is.null(attr(parts, "has_state"))) arguments <- deep_copy(arguments)
    }
    if (!is.null(shared)) arguments <- shared()
    if (!is.null(given)) arguments <- c(arguments, given[[if (is.null(folds)) index else 1L]])
    if (!is.null(folds)) {
      fold <- fold_of(arguments[["data"]], folds[[index]], request$response)
      responses <- response_in(fold$holdout, request$response)
      arguments[c("data", "holdout")] <- list(fold$data, without_response(fold$holdout, request$response))
    }
    if (!is.null(own_arguments)) arguments <- c(arguments, own_arguments(index))
    result <- if (is_captured) captured_call(request, call, arguments, enclosure) else .Internal(eval(call, arguments, enclosure))
    if (!is.null(arguments[["holdout"]])) result <- in_order_of(arguments[["holdout"]], result)
    if (!is.null(folds)) return(fold_answer(result, responses, request, scope))
    if (is.list(result) && !is.null(.subset2(result, "saved"))) without_saved(result, request) else result
  }
}
