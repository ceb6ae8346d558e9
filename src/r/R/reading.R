# All reading of users' R code, for this package and for the program's R host, which embeds this file.

# What the package asks ----

# Tells which names a piece of code takes from outside itself: those that it may read before it has assigned them.
# globals::findGlobals() would miss `limit` in a helper's `limit <- limit + 1`, and after `if (rare) limit <- 0`.

syntax <- c("{", "(", "<-", "=", "<<-", "for", "while", "repeat", "local")

# They look a name up in their data first. So do the arguments of any function that a pipe feeds.
masking_functions <- c(
  "with", "within", "subset", "transform", "mutate", "transmute", "filter", "select", "summarise", "summarize", "reframe",
  "arrange", "group_by", "count", "pull", "rename", "distinct", "aes"
)
masked_arguments <- c("subset", "weights", "offset", "id", "cluster", "by")
attaching_functions <- c("Attach", "attach", "list2env")
leaving_functions <- c("stop", "return", "next", "break")

sorted <- function(names) sort(utf8_of(unique(as.character(names))), method = "radix")

called_name <- function(code) {
  head <- if (is.call(code)) code[[1L]]
  if (is.call(head) && called_name(head) %in% c("::", ":::")) head <- head[[3L]]
  if (is.symbol(head)) as.character(head) else ""
}

# The names that running the code is sure to assign. NULL if it never reaches its end.
surely_assigned <- function(code) {
  name <- called_name(code)
  if (name %in% leaving_functions) return(NULL)
  if (name %in% c("<-", "=") && !is.call(code[[2L]])) return(c(as.character(code[[2L]]), surely_assigned(code[[3L]])))
  if (name == "if" && length(code) == 4L) {
    branches <- Filter(Negate(is.null), lapply(as.list(code)[3:4], surely_assigned))
    return(Reduce(intersect, branches))
  }
  if (name != "{") return(character())

  statements <- lapply(as.list(code)[-1L], surely_assigned)
  if (!any(vapply(statements, is.null, NA))) as.character(unlist(statements))
}

in_own_scope <- function(code) call("function", NULL, code)

# Leaves only assignments, scopes and the variables that are read.
# `seen` gathers what is called, the texts, the tags, and the code whose names may be columns.
rewritten <- function(code, seen) {
  if (is.character(code)) seen$texts <- c(seen$texts, code)
  if (is.pairlist(code) && length(code) > 0L) return(as.pairlist(rewritten_parts(code, seen)))
  if (!is.call(code)) return(if (is.symbol(code) && nzchar(as.character(code))) code else 0)

  head <- if (is.symbol(code[[1L]])) as.character(code[[1L]]) else ""
  parts <- as.list(code)[-1L]
  seen$tags <- c(seen$tags, names(parts))
  if (head %in% c("::", ":::")) return(0)
  if (head == "function") {
    arguments <- if (length(parts[[1L]]) > 0L) rewritten(parts[[1L]], seen)
    return(call("function", arguments, rewritten(parts[[2L]], seen)))
  }
  if (head == "if") return(rewritten_branches(code, seen))
  if (head %in% c("$", "@")) {
    seen$members <- c(seen$members, as.character(parts[[2L]]))
    return(call("[", rewritten(parts[[1L]], seen)))
  }
  if (head %in% c("<-", "=", "<<-")) note_assignment(parts[[1L]], parts[[2L]], seen)
  if (head %in% syntax) return(as.call(c(code[[1L]], rewritten_parts(parts, seen))))

  rewritten_call(code, seen)
}

rewritten_parts <- function(parts, seen) lapply(as.list(parts), rewritten, seen = seen)

rewritten_branches <- function(code, seen) {
  parts <- rewritten_parts(as.list(code)[-1L], seen)
  assignments <- lapply(surely_assigned(code), function(name) call("<-", as.symbol(name), 0))
  as.call(c(as.symbol("{"), parts[1L], lapply(parts[-1L], in_own_scope), assignments))
}

note_assignment <- function(target, value, seen) {
  if (!is.call(target)) seen$assigned <- c(seen$assigned, as.character(target))
  if (is.symbol(target) && called_name(value) == "function") seen$defined <- c(seen$defined, as.character(target))
  while (is.call(target) && length(target) > 1L) {
    seen$called <- c(seen$called, paste0(called_name(target), "<-"))
    target <- target[[2L]]
  }
}

rewritten_call <- function(code, seen) {
  name <- called_name(code)
  parts <- as.list(code)[-1L]
  seen$mentioned <- c(seen$mentioned, name)
  if (is.symbol(code[[1L]])) seen$called <- c(seen$called, name)
  if (name == "getOption" && length(parts) > 0L && is.character(parts[[1L]])) seen$options <- c(seen$options, parts[[1L]])

  # `x %>% f` calls f.
  if (name == "%>%" && is.symbol(parts[[2L]])) parts[[2L]] <- as.call(parts[2L])
  is_masked <- name == "~" | (name %in% masking_functions) | (names(parts) %||% character(length(parts))) %in% masked_arguments
  parts <- rewritten_parts(parts, seen)
  if (name == "switch") parts[-1L] <- lapply(parts[-1L], function(part) call("{", in_own_scope(part), assigned_by_cases(code)))
  if (seen$drops_masked) parts[is_masked] <- list(0)
  seen$has_masks <- seen$has_masks || any(is_masked)
  as.call(c(as.symbol("["), unname(parts), if (is.call(code[[1L]])) list(rewritten(code[[1L]], seen))))
}

assigned_by_cases <- function(code) {
  cases <- Filter(Negate(is.null), lapply(Filter(is.call, as.list(code)[-(1:2)]), surely_assigned))
  as.call(c(as.symbol("{"), lapply(Reduce(intersect, cases), function(name) call("<-", as.symbol(name), 0))))
}

variables_in <- function(code, seen, drops_masked) {
  seen$drops_masked <- drops_masked
  free <- new.env()
  follow(rewritten(code, seen), character(), free)
  grep("^\\.\\.(\\.|[0-9]+)$", as.character(free$names), value = TRUE, invert = TRUE)
}

# Goes through rewritten code in the order in which it runs. Returns the names that are `bound` after it.
follow <- function(code, bound, free) {
  if (is.symbol(code)) free$names <- union(free$names, setdiff(as.character(code), bound))
  if (!is.call(code)) return(bound)

  head <- as.character(code[[1L]])
  parts <- as.list(code)[-1L]
  if (head %in% c("<-", "=", "<<-")) return(follow_assignment(head, parts[[1L]], parts[[2L]], bound, free))
  if (head == "for") {
    bound <- c(follow(parts[[2L]], bound, free), as.character(parts[[1L]]))
    return(follow(parts[[3L]], bound, free))
  }

  inner <- bound
  if (head == "function") {
    inner <- c(bound, names(parts[[1L]]))
    parts <- c(parts[2L], as.list(parts[[1L]]))
  }
  for (part in parts) inner <- follow(part, inner, free)
  if (head %in% c("function", "local")) bound else inner
}

follow_assignment <- function(operator, target, value, bound, free) {
  is_local <- operator != "<<-"

  # A function may name itself.
  if (is_local && is.symbol(target) && called_name(value) == "function") bound <- c(bound, as.character(target))
  bound <- follow(value, bound, free)
  if (is_local && is.symbol(target)) c(bound, as.character(target)) else follow(target, bound, free)
}

uses_outer_dots <- function(code) {
  if (is.symbol(code)) return(grepl("^\\.\\.(\\.|[0-9]+|\\.length|\\.elt|\\.names)$", as.character(code)))
  if (!is.call(code) && !is.pairlist(code)) return(FALSE)
  if (called_name(code) == "function" && "..." %in% names(code[[2L]])) return(FALSE)
  any(vapply(as.list(code), uses_outer_dots, NA))
}

# `maybe_columns` are those of the `variables` that the code would first look for in its data or among its parameters.
read_code <- function(code) {
  seen <- new.env()
  seen$has_masks <- FALSE
  variables <- variables_in(code, seen, drops_masked = FALSE)
  unmasked <- if (seen$has_masks) variables_in(code, seen, drops_masked = TRUE) else variables
  list(
    variables = sorted(variables),
    maybe_columns = if (any(attaching_functions %in% seen$mentioned)) variables else setdiff(variables, unmasked),
    called = sorted(setdiff(seen$called, seen$defined)),
    mentioned = unique(seen$mentioned),
    texts = unique(seen$texts[!is.na(seen$texts)]),
    own_words = setdiff(c(seen$assigned, seen$tags, seen$texts), variables),
    words = unique(c(variables, seen$members, seen$texts)),
    options = seen$options,
    uses_dots = uses_outer_dots(code)
  )
}

code_of <- function(fun) call("function", formals(fun), body(fun))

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

is_taken_apart <- function(list_name, code) {
  is_of_list <- function(call) identical(call[[2L]], as.symbol(list_name))
  any(vapply(calls_of(c("$", "[[", "[", "with", "attach"), list(code)), is_of_list, NA))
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
