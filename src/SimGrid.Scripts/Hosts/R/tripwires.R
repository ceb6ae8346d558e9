# Fails a call that reaches for a variable or an option that its session has and did not send. The session then sends that too.
# Otherwise the call would go on with whatever else has the name, such as base R's pi or a default method.

is_watching_session <- FALSE

# What the call in hand has assigned to names that have tripwires.
assigned <- new.env(parent = emptyenv())

# A forked child has no other way to tell its parent.
childs_need <- file.path(host_folder, "need")

trip <- function(kind, name) {
  if (Sys.getpid() != own_process) writeLines(c(kind, name), childs_need)
  if (is.null(this_call$remarks[["needs"]])) remark("needs", c(kind, name))
  stop(sprintf("the session's %s '%s' did not travel with %s", kind, name, current$name), call. = FALSE)
}

pass_on_childs_need <- function() {
  if (!file.exists(childs_need)) return()

  need <- readLines(childs_need, encoding = "UTF-8")
  unlink(childs_need)
  trip(need[1L], need[2L])
}

# A package that is being loaded or attached looks at names that no call needs.
is_looking_around <- function() is_loading || is_attaching || "checkConflicts" %in% vapply(sys.calls(), called_name, "")

tripwire <- function(name) {
  force(name)
  function(value) {
    if (!missing(value)) {
      mark$is_set <- TRUE
      assigned[[name]] <- list(value)
    }
    if (!is.null(assigned[[name]])) return(assigned[[name]][[1L]])
    if (!is.null(current$tripwires) && !name %in% current$learnt && !is_looking_around()) trip("variable", name)
  }
}

forget_assigned <- function() if (length(assigned) > 0L) rm(list = names(assigned), envir = assigned)

# Looking for the function t() would trip over a variable `t`, so a variable that the code only calls gets no tripwire.
add_tripwires <- function(scope, session, bodies) {
  only_called <- setdiff(names_in(bodies), unlist(lapply(bodies, all.vars)))
  scope$learnt <- scope$globals[[listed_entries]][["learnt"]]
  names <- c(setdiff(session$variables, only_called), session$functions)
  scope$tripwires <- as.character(setdiff(names, c(names(scope$globals), scope$learnt)))
  set_tripwires(scope)
  scope$session_options <- as.list(session$options)
  scope$checked_options <- new.env(parent = emptyenv())
  if (is_watching_session) return()

  # These stand behind whatever packages a script attaches itself.
  behind <- as.environment("simgrid")
  watch_lookups(behind)
  for (name in setdiff(session$attached, names(behind))) makeActiveBinding(name, tripwire(name), behind)
  begin_with("getOption", as.call(list(check_option, quote(x))))
  is_watching_session <<- TRUE
}

set_tripwires <- function(scope) {
  for (name in setdiff(scope$tripwires, names(global))) makeActiveBinding(name, tripwire(name), global)
}

# A name that the session gains later has no tripwire in this run. So the names that a script looks up count among its reads.
most_lookups <- 200L
by_name <- quote(list(x, envir, inherits))
lookups <- list(
  exists = by_name, get = by_name, get0 = by_name, mget = by_name, do.call = quote(list(what, envir, TRUE)),
  match.fun = quote(list(FUN, parent.frame(2L), TRUE))
)

# Only the script's own code finds these copies, so packages lose no time. The default `envir` is the caller's frame only if it
# is evaluated before any other function is entered.
watch_lookups <- function(behind) {
  for (name in names(lookups)) {
    watched <- baseenv()[[name]]
    body(watched) <- bquote({
      .lookup <- .(lookups[[name]])
      .(note_lookup)(.lookup)
      .(body(watched))
    })
    assign(name, watched, envir = behind)
  }
}

is_local <- function(place) is.environment(place) && !identical(place, global) && !identical(place, emptyenv())

note_lookup <- function(lookup) {
  if (!is.character(lookup[[1L]]) || is.null(current$tripwires) || length(current$reads) > most_lookups) return()

  for (name in setdiff(lookup[[1L]], c(NA, ""))) {
    place <- lookup[[2L]]
    while (isTRUE(lookup[[3L]]) && is_local(place) && !exists(name, place, inherits = FALSE)) place <- parent.env(place)
    if (identical(place, global) && is.null(current$globals[[name]])) note_read("name", name)
  }
}

# What counts is the value that the script starts from, whatever the call has set since. One that the script sets is its own.
check_option <- function(name) {
  checked <- current$checked_options
  if (is.null(checked) || is_loading || !is.character(name) || !nzchar(name[1L]) || !is.null(checked[[name[1L]]])) return()

  checked[[name]] <- TRUE
  value <- current$options[[name]]
  digest <- current$session_options[[name]]
  if (is.null(digest) && is.null(value)) note_read("option", name)
  if (!is.null(digest) && identical(value, pristine$options[[name]]) && digest_of(value) != digest) {
    checked[[name]] <- NULL
    trip("option", name)
  }
}
