# What workers have shown that a script needs, beyond what its code plainly names.
#
# A worker has a tripwire for each other name of the session. When a call touches one the run ends, and the next sends that name
# too. What was learnt is kept in the folder, under a checksum of the script as it would be without it.

learnt_file <- "learnt.json"

# R and its packages look for these by themselves.
unwatched_names <- "^\\.(_|\\.|Random\\.seed$|First$|Last$|packageName$|requireCachedGenerics$|rs\\.|Depends$|conflicts\\.OK$)"

# By checksum, the `variable` and `option` names, and whether a result `has_differed`.
learnt_in <- function(results) {
  file <- study_path(results, learnt_file)
  learnt <- if (is_file(file)) tryCatch(jsonlite::read_json(file, simplifyVector = TRUE), error = function(condition) NULL)
  if (is.list(learnt)) Filter(is.list, learnt) else list()
}

# `needs` are as the program lists them. NULL if they hold nothing new.
with_needs <- function(study, needs) {
  learnt <- study$learnt
  for (need in needs) {
    key <- study$scripts[[need$script]]$key
    if (!is.null(key)) learnt[[key]][[need$kind]] <- sorted(c(unlist(learnt[[key]][[need$kind]]), need$name))
  }
  if (!identical(learnt, study$learnt)) learnt
}

# NULL if there is nothing more to send for a script whose result differed.
with_all_settings <- function(study, script) {
  key <- study$scripts[[script]]$key
  learnt <- study$learnt
  if (isTRUE(learnt[[key]]$has_differed) || !has_unsent_settings()) return(NULL)

  learnt[[key]]$has_differed <- TRUE
  learnt
}

load_learnt <- function(needs, names) {
  for (scope in unique(c(users_scopes(needs), globalenv()))) {
    for (name in sorted(c(names, companions_of(names, needs, scope)))) {
      if (!is.null(home_of(name, scope, is_called = FALSE))) load_name(needs, name, scope)
      if (!is.null(home_of(name, scope, is_called = TRUE))) load_name(needs, name, scope, is_called = TRUE)
    }
  }
}

users_scopes <- function(needs) Filter(Negate(is_ours), unique(lapply(needs$codes, `[[`, "scope")))

masked_names <- function(needs) {
  uses <- unlist(lapply(needs$codes, function(code) code$reading$uses), recursive = FALSE)
  vapply(Filter(function(use) use$is_masked, uses), function(use) use$path[1L], "")
}

# Each name would otherwise cost a run of its own. With draw_t come draw_normal and the functions that levels name, and with one
# constant of a formula come the others.
companions_of <- function(learnt, needs, scope) {
  is_helper <- function(name) is_in_session(name, scope, is_called = TRUE)
  helpers <- as.character(Filter(is_helper, learnt))
  stems <- sub("[^_]*$", "", grep("._.", helpers, value = TRUE))
  all <- as.character(unlist(lapply(c(local_chain(scope), needs$top_homes), names)))
  related <- c(unlist(lapply(stems, function(stem) all[startsWith(all, stem)])), intersect(all, needs$level_texts))

  masked <- masked_names(needs)
  is_constant <- function(name) is_in_session(name, scope) && length(value_in(name, home_of(name, scope, FALSE))[[1L]]) == 1L
  c(if (length(helpers) > 0L) Filter(is_helper, related), if (any(learnt %in% masked)) Filter(is_constant, masked))
}

# What the program passes on to its workers. SessionContext.cs describes it.
session_context <- function(scopes) {
  is_editors <- function(home) grepl("^(tools:|Autoloads$|jupyter:)", attr(home, "name") %||% "")
  homes <- unique(c(Filter(Negate(is_editors), top_homes()), unlist(lapply(scopes, local_chain))))
  watched <- function(names) grep(unwatched_names, as.character(names), value = TRUE, invert = TRUE)
  functions_in <- function(home) {
    names <- Filter(function(name) !bindingIsActive(name, home), watched(names(home)))
    values <- if (identical(home, globalenv())) mget(names, home) else peek(names, home)
    names[vapply(values, is.function, NA)]
  }
  functions <- sorted(unlist(lapply(homes, functions_in)))
  list(
    directory = jsonlite::unbox(getwd()),
    variables = setdiff(sorted(watched(unlist(lapply(homes, names)))), functions),
    functions = functions,
    attached = sorted(watched(unlist(lapply(installed_among(.packages()), attached_names)))),
    options = lapply(option_digests(), jsonlite::unbox)
  )
}
