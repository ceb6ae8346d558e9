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
