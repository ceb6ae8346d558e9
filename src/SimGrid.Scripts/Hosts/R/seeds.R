# Gives every generator of random numbers, in this process and its children, a state that follows from the call's key.

# The first number of .Random.seed for R's default kinds, and the last two digits of it for two generators.
default_kinds <- 10403L
twister <- 3L
lecuyer <- 7L

# For what a script draws outside its functions.
loading_seed <- as.integer(Sys.getenv("SIMGRID_SEED"))

# A whole .Random.seed of the default kinds.
call_seed <- NULL
children_seeded <- 0L
nodes_seeded <- list()
has_package_generators <- FALSE

generator_now <- function() global$.Random.seed[1L] %% 100L

# For a script that chose its own RNGkind() while loading.
seed_other_kinds <- function(seed) {
  set.seed(seed[3L])

  # One integer is too few: among 200,000 replications several would share it.
  if (generator_now() == twister) global$.Random.seed[-1L] <- seed[-1L]
  if (generator_now() == lecuyer) global$.Random.seed[2:7] <- abs(seed[3:8])
  if (generator_now() == lecuyer && isNamespaceLoaded("parallel") && .Platform$OS.type == "unix") parallel::mc.reset.stream()
}

seed_package_generators <- function() {
  if (isNamespaceLoaded("dqrng")) {
    has_package_generators <<- TRUE
    dqrng::dqset.seed(if (is.null(call_seed)) loading_seed else call_seed[625:626])
  }
}

# All but R's own generator of the default kinds, which the loop of calls seeds itself.
seed_other_generators <- function(scope) {
  if (!scope$has_default_kinds) {
    global$.Random.seed <- scope$globals$.Random.seed
    seed_other_kinds(call_seed)
  }
  children_seeded <<- 0L
  nodes_seeded <<- list()
  seed_package_generators()
}

# The state for one item of the call's nth piece of parallel work. The caller's own draws go on undisturbed.
child_seed <- function(item = 0L) {
  own <- global$.Random.seed
  on.exit(global$.Random.seed <- own)
  words <- if (is.null(call_seed)) 1:626 else call_seed
  state_from <- function(word, number) {
    global$.Random.seed <- default_kinds
    set.seed((as.numeric(word) + number) %% .Machine$integer.max)
    global$.Random.seed[-(1:2)]
  }
  mixed <- bitwXor(bitwXor(state_from(words[623L], children_seeded), state_from(words[624L], item)), words[-(1:2)])
  c(default_kinds, 624L, replace(mixed, is.na(mixed), 0L))
}

become_child <- function(seed) {
  kinds <- global$.Random.seed[1L]
  call_seed <<- seed
  children_seeded <<- 0L
  if (identical(kinds, default_kinds) || is.null(kinds)) global$.Random.seed <- seed else set.seed(seed[3L])
  seed_package_generators()
}

# With L'Ecuyer's generator, package parallel already derives its children's streams from the parent's.
has_streams <- function() identical(generator_now(), lecuyer)

seed_forks <- function(parallel) {
  advance <- parallel$mc.advance.stream
  set_stream <- parallel$mc.set.stream
  replace_function("mc.advance.stream", parallel, function() {
    children_seeded <<- children_seeded + 1L
    advance()
  })
  replace_function("mc.set.stream", parallel, function() if (has_streams()) set_stream() else become_child(child_seed()))
}

# Item by item, so that the number of cores does not matter.
seed_mclapply <- function(parallel) {
  mclapply <- parallel$mclapply
  replace_function("mclapply", parallel, function(X, FUN, ..., mc.set.seed = TRUE) { # nolint: object_name_linter.
    if (!isTRUE(mc.set.seed) || has_streams()) return(mclapply(X, FUN, ..., mc.set.seed = mc.set.seed))

    work <- match.fun(FUN)
    items <- if (!is.vector(X) || is.object(X)) as.list(X) else X
    parent <- Sys.getpid()
    parent_seed <- call_seed
    turn <- children_seeded + 1L
    on.exit(children_seeded <<- turn)
    seeded <- function(.item, ...) {
      if (Sys.getpid() != parent) {
        call_seed <<- parent_seed
        children_seeded <<- turn
        become_child(child_seed(.item))
      }
      work(items[[.item]], ...)
    }
    values <- mclapply(structure(seq_along(items), names = names(items)), seeded, ...)
    pass_on_childs_need()
    values
  })
}

run_seeded <- function(seed, work, arguments, unless_streams) {
  has_streams <- identical(globalenv()$.Random.seed[1L] %% 100L, 7L)
  if (!(unless_streams && has_streams)) assign(".Random.seed", seed, envir = globalenv())
  do.call(work, arguments, quote = TRUE)
}

# It is sent to the nodes, and must not take the host with it.
environment(run_seeded) <- baseenv()

# A new cluster greets its nodes in the order that they dial, and lists them in the order that they answer. Both vary.
is_greeting <- function(fun, args) identical(fun, eval) && identical(args, list(quote(Sys.getpid())))

# Package parallel draws its port at random, and every interpreter loads it with the same seed.
choose_own_port <- function(parallel) {
  if (!grepl("^[0-9]+$", Sys.getenv("R_PARALLEL_PORT"))) parallel$setDefaultClusterOptions(port = 11000L + own_process %% 1000L)
}

# A node is seeded when a call first uses it, and for each task where tasks go to whichever node is free.
seed_clusters <- function(parallel) {
  send_call <- parallel$sendCall
  replace_function("sendCall", parallel, function(con, fun, args, ...) {
    node <- attr(con$con, "conn_id")
    is_new <- !any(vapply(nodes_seeded, identical, NA, node))
    is_balanced <- "tag" %in% names(list(...))
    if ((!is_new && !is_balanced) || is_greeting(fun, args)) return(send_call(con, fun, args, ...))

    nodes_seeded <<- c(nodes_seeded, list(node))
    children_seeded <<- children_seeded + 1L
    send_call(con, run_seeded, list(child_seed(), fun, args, unless_streams = !is_new), ...)
  })
}

watch_seeding <- function() begin_with("set.seed", call("assign", "has_seeded", TRUE, envir = mark))

watch_parallel <- function() {
  seed_children <- function(...) {
    parallel <- asNamespace("parallel")
    has_package_generators <<- TRUE
    seed_clusters(parallel)
    choose_own_port(parallel)
    if (.Platform$OS.type == "unix") {
      seed_forks(parallel)
      seed_mclapply(parallel)
    }
  }
  if (isNamespaceLoaded("parallel")) seed_children() else setHook(packageEvent("parallel", "onLoad"), seed_children)
}
