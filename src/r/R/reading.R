# All reading of users' R code, for this package and for the program's R host, which embeds this file.

# What the package asks ----

# Tells which names a piece of code plainly takes from outside itself. Whatever else it reaches for, a worker's tripwires find.

# They look a name up in their data first.
masking_functions <- c(
  "~", "with", "within", "subset", "transform", "mutate", "transmute", "filter", "select", "summarise", "summarize", "reframe",
  "arrange", "group_by", "count", "pull", "rename", "distinct", "aes"
)
masked_arguments <- c("subset", "weights", "offset", "id", "cluster", "by")
attaching_functions <- c("Attach", "attach", "list2env")
writing_functions <- "^(cat$|sink$|dput$|f?write|save|ggsave$)"
dots_pattern <- "^\\.\\.(\\.|[0-9]+|\\.length|\\.elt|\\.names)$"

sorted <- function(names) sort(utf8_of(unique(as.character(names))), method = "radix")

called_name <- function(code) {
  head <- if (is.call(code)) code[[1L]]
  if (is.call(head) && called_name(head) %in% c("::", ":::")) head <- head[[3L]]
  if (is.symbol(head)) as.character(head) else ""
}

# The variables that the code may assign, outside the functions that it defines.
assigned_in <- function(code) {
  if (!is.call(code) || called_name(code) == "function") return(NULL)

  target <- if (called_name(code) %in% c("<-", "=", "<<-", "for")) code[[2L]]
  while (is.call(target) && length(target) > 1L) target <- target[[2L]]
  c(as.character(target), unlist(lapply(Filter(is.call, as.list(code)), assigned_in)))
}

# c("settings", "model", "sd") for settings$model[["sd"]]; NULL for code that is no variable or field of one.
path_of <- function(code) {
  if (is.symbol(code)) return(as.character(code))

  is_field <- called_name(code) == "$" || (called_name(code) == "[[" && length(code) == 3L && is.character(code[[3L]]))
  holder <- if (is_field) path_of(code[[2L]])
  if (!is.null(holder)) c(holder, as.character(code[[3L]])[1L])
}

# `around` has the `arguments` and the `assigned` names of the functions around the code, and whether it `is_masked`.
note_use <- function(path, is_called, around, seen) {
  name <- path[1L]
  if (grepl(dots_pattern, name)) seen$uses_dots <- seen$uses_dots || !"..." %in% around$arguments
  if (!nzchar(name) || grepl(dots_pattern, name) || (name %in% around$arguments && !is_called)) return()

  is_own <- name %in% c(around$arguments, around$assigned)
  is_masked <- around$is_masked && !is_called && !is_own
  seen$uses[[length(seen$uses) + 1L]] <- list(path = path, is_called = is_called, is_own = is_own, is_masked = is_masked)
}

note_uses <- function(code, around, seen) {
  if (is.character(code) && !around$is_written) seen$texts <- c(seen$texts, code)
  path <- path_of(code)
  if (!is.null(path)) {
    seen$fields <- c(seen$fields, path[-1L])
    return(note_use(path, is_called = FALSE, around, seen))
  }
  if (is.call(code)) note_call(code, around, seen) else if (is.pairlist(code)) lapply(code, note_uses, around, seen)
}

note_call <- function(code, around, seen) {
  head <- if (is.symbol(code[[1L]])) as.character(code[[1L]]) else ""
  parts <- as.list(code)[-1L]
  if (head %in% c("::", ":::")) return()
  if (head %in% c("$", "@")) return(note_uses(parts[[1L]], around, seen))
  if (head == "function") {
    around$arguments <- c(around$arguments, names(parts[[1L]]))
    around$assigned <- c(around$assigned, assigned_in(parts[[2L]]))
    return(lapply(parts[1:2], note_uses, around, seen))
  }

  name <- called_name(code)
  seen$mentioned <- c(seen$mentioned, name)
  for (called in c(head, replacements_in(code))) note_use(called, is_called = TRUE, around, seen)
  if (!nzchar(head)) note_uses(code[[1L]], around, seen)
  if (name == "getOption" && length(parts) > 0L && is.character(parts[[1L]])) seen$options <- c(seen$options, parts[[1L]])

  # `x %>% f` calls f.
  if (name == "%>%" && is.symbol(parts[[2L]])) parts[[2L]] <- as.call(parts[2L])
  is_masked <- name %in% masking_functions | (names(parts) %||% character(length(parts))) %in% masked_arguments
  around$is_written <- around$is_written || grepl(writing_functions, name)
  for (at in seq_along(parts)) note_uses(parts[[at]], replace(around, "is_masked", around$is_masked || is_masked[at]), seen)
}

# `names(x)[2] <- "b"` calls `[<-` and `names<-`.
replacements_in <- function(code) {
  target <- if (called_name(code) %in% c("<-", "=", "<<-")) code[[2L]]
  names <- NULL
  while (is.call(target) && length(target) > 1L) {
    names <- c(names, paste0(called_name(target), "<-"))
    target <- target[[2L]]
  }
  names
}

# Each of the `uses` has a `path`. It `is_own` if it may mean a local variable, and `is_masked` if it may mean a column.
read_code <- function(code) {
  seen <- list2env(list(uses = list(), uses_dots = FALSE))
  is_masked <- any(attaching_functions %in% all.names(code))
  note_uses(code, list(is_masked = is_masked, is_written = FALSE), seen)
  uses <- unique(seen$uses)
  names <- vapply(uses, function(use) use$path[1L], "")
  list(
    uses = uses[order(utf8_of(names), method = "radix")],
    mentioned = unique(seen$mentioned),
    texts = unique(seen$texts[!is.na(seen$texts)]),
    words = unique(c(names, seen$fields, seen$texts)),
    options = seen$options,
    uses_dots = seen$uses_dots
  )
}

code_of <- function(fun) call("function", formals(fun), body(fun))

# What both ask ----

# Enough to tell that a value has changed, and too little to tell what it is.
digest_of <- function(value) {
  bytes <- as.numeric(serialize(value, NULL, version = 2L)[-(1:14)])
  weights <- (seq_along(bytes) * 48271) %% 65537
  format.hexmode(as.integer(sum((bytes * (weights^2 + 1)) %% 2147483647) %% 2147483647))
}

# What the host asks ----

own_bodies <- function(value) {
  if (is.function(value) && !is.primitive(value) && !isNamespace(environment(value))) return(list(body(value)))
  if (is.list(value) && !is.object(value) && length(value) <= 1000L) do.call(c, lapply(unname(value), own_bodies))
}

names_in <- function(bodies) unlist(lapply(bodies, all.names))

# The bodies of the script's functions with these names, and of those that they name in turn.
bodies_used_by <- function(names, globals) {
  bodies <- list()
  seen <- character()
  while (length(names) > 0L) {
    seen <- c(seen, names)
    found <- do.call(c, lapply(unname(mget(names[nzchar(names)], globals, ifnotfound = list(NULL))), own_bodies))
    bodies <- c(bodies, found)
    names <- setdiff(names_in(found), seen)
  }
  bodies
}

# The calls of these functions anywhere in the code; or, without `in_branches`, those that no `if` or `switch` can skip.
calls_of <- function(functions, code, in_branches = TRUE) {
  if (is.list(code)) return(do.call(c, lapply(code, calls_of, functions = functions, in_branches = in_branches)))
  if (!is.call(code) || !any(functions %in% all.names(code))) return(NULL)

  name <- called_name(code)
  parts <- if (!in_branches && name %in% c("if", "switch")) list(code[[2L]]) else Filter(is.call, as.list(code))
  c(if (name %in% functions) list(code), calls_of(functions, unname(parts), in_branches))
}

packages_before_colons <- function(bodies) {
  names <- names_in(bodies)
  unique(names[which(names %in% c("::", ":::")) + 1L])
}

packages_always_attached <- function(bodies) {
  calls <- calls_of(c("library", "require"), bodies, in_branches = FALSE)
  literal <- Filter(function(call) length(call) > 1L && !is.call(call[[2L]]) && is.null(call$character.only), calls)
  unique(vapply(literal, function(call) as.character(call[[2L]]), ""))
}

# Whether the code may change a value in place: by data.table's assignments, or by compiled code of its own.
changes_in_place <- function(bodies) {
  by_reference <- c(
    ":=", "let", "set", "setDT", "setDF", "setattr", "setnames", "setkey", "setkeyv", "setorder", "setorderv", "setcolorder",
    "setnafill", ".Call", ".External"
  )
  any(by_reference %in% names_in(bodies)) || any(grepl(".Primitive(\".Call\")", as.character(bodies), fixed = TRUE))
}

is_first_argument_of <- function(functions, name, code) {
  any(vapply(calls_of(functions, list(code)), function(call) identical(call[[2L]], as.symbol(name)), NA))
}

# The names after `list_name$`.
keys_read <- function(list_name, code) {
  reads <- Filter(function(call) identical(call[[2L]], as.symbol(list_name)), calls_of("$", list(code)))
  unique(vapply(reads, function(call) as.character(call[[3L]]), ""))
}

is_summary_name <- function(code) {
  (is.symbol(code) || is.character(code)) && as.character(code) %in% c("summarise", "summarize")
}

defines_summary <- function(code) {
  called_name(code) %in% c("<-", "=") && is_summary_name(code[[2L]]) && called_name(code[[3L]]) == "function"
}

# As a name or as a whole string. A package's function, as in dplyr::summarise, is not meant.
mentions_summary <- function(code) {
  if (!is.call(code) && !is.pairlist(code)) return(is_summary_name(code))
  !called_name(code) %in% c("::", ":::") && any(vapply(as.list(code), mentions_summary, NA))
}

# For each statement in a file: its first and last line, and whether it defines or mentions summarise.
statements_in <- function(bytes) {
  text <- rawToChar(bytes)
  Encoding(text) <- "UTF-8"
  code <- parse(text = strsplit(sub("^\ufeff", "", text), "\r?\n")[[1L]], keep.source = TRUE)
  describe <- function(statement, place) c(place[7:8], defines_summary(statement), mentions_summary(statement))
  Map(describe, as.list(code), attr(code, "srcref"))
}
