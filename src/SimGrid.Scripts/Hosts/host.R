# Loads one R script for SimGrid and answers calls to it. A message is a length and a serialised value.
local(envir = new.env(parent = baseenv()), {
  greeting <- strsplit(Sys.getenv("SIMGRID_GREETING"), " ", fixed = TRUE)[[1L]]
  Sys.unsetenv("SIMGRID_GREETING")
  line <- socketConnection("127.0.0.1", as.integer(greeting[1L]), blocking = TRUE, open = "r+b", timeout = 2600000)
  writeBin(charToRaw(greeting[2L]), line)

  receive <- function() {
    size <- readBin(line, "integer")
    if (length(size) == 0L) quit("no")
    unserialize(readBin(line, "raw", size))
  }

  pack <- function(value) {
    bytes <- serialize(value, NULL, xdr = FALSE, version = 2L)
    c(writeBin(length(bytes), raw()), bytes)
  }

  # A matrix is a table, and one in a table is several of its columns. A table's own attributes can hold anything.
  is_wide <- function(x) is.matrix(x) && ncol(x) > 1L
  as_table <- function(x) {
    if (is_wide(x)) x <- as.data.frame(x)
    if (is.list(x) && any(vapply(x, is_wide, NA))) x <- do.call(data.frame, c(x, check.names = FALSE))
    if (is.list(x)) lapply(x, identity) else x
  }

  describe <- function(condition, calls) {
    place <- function(call) {
      at <- attr(call, "srcref")
      if (is.null(at)) "" else sprintf(" (%s:%d)", attr(at, "srcfile")$filename, at[1L])
    }
    heads <- vapply(calls, function(call) substr(deparse(call, nlines = 1L)[1L], 1L, 100L), "")
    places <- vapply(calls, place, "")
    own <- seq_along(calls) >= match(TRUE, places != "", length(calls) + 1L)
    own <- own & (places != "" | !grepl("^(\\.handleSimpleError|h|\\(function )\\(", heads))
    steps <- utils::tail(paste0("\n  in ", sub("^\\.handleSimpleError.*", "the script", heads), places)[own], 20L)
    paste0(c(conditionMessage(condition), steps), collapse = "")
  }

  answer <- function(work) {
    warnings <- character()
    calls <- NULL
    bytes <- tryCatch(
      withCallingHandlers(
        {
          value <- work()
          pack(list(value = value, warnings = warnings))
        },
        warning = function(condition) {
          if (getOption("warn") >= 2L) return()
          if (length(warnings) < 20L) warnings <<- unique(c(warnings, conditionMessage(condition)))
          tryInvokeRestart("muffleWarning")
        },
        error = function(condition) calls <<- sys.calls()
      ),
      error = function(condition) pack(list(error = describe(condition, calls), warnings = warnings))
    )
    writeBin(bytes, line)
  }

  # This would close the line to SimGrid too.
  assign("closeAllConnections", envir = attach(NULL, name = "simgrid"), function() {
    while (sink.number() > 0L) sink()
    for (each in setdiff(getAllConnections(), c(0:2, line))) close(getConnection(each))
  })

  global <- globalenv()
  path <- receive()$path
  answer(function() {
    set.seed(1L)
    source(path, keep.source = TRUE, encoding = "UTF-8-BOM")
    defined <- Filter(is.function, mget(c("fit", "generate"), global, ifnotfound = list(NULL)))
    lapply(defined, function(f) as.character(names(formals(f))))
  })

  # Every call starts from the state that loading left, so that no fit depends on those before it.
  loaded <- as.list(global, all.names = TRUE)
  state <- loaded$.Random.seed
  is_default <- identical(state[1L], 10403L)
  repeat {
    request <- receive()
    list2env(loaded, global)
    if (length(global) > length(loaded)) rm(list = setdiff(names(global), names(loaded)), envir = global)
    if (is_default) global$.Random.seed <- c(10403L, 624L, request[[2L]]) else set.seed(request[[2L]][1L])
    data <- request[[3L]][[1L]]
    answer(function() {
      if (request[[1L]] == "generate") {
        value <- loaded$generate(data)
        if (is.list(value)) {
          for (part in c("data", "holdout", "graph")) value[[part]] <- as_table(value[[part]])
        }
        return(value)
      }
      params <- request[[3L]][[2L]]
      if (length(request[[4L]]) == 0L) loaded$fit(data, params) else do.call(loaded$fit, c(alist(data, params), request[[4L]]))
    })
  }
})
