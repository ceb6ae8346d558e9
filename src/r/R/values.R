# Walks through a value that travels. Loads what it refers to, and returns it without all that differs between sessions.

source_attributes <- c("srcref", "srcfile", "wholeSrcref")
most_texts_of_a_value <- 200L

# By class, the attributes that tell of the session and not of the value.
passing_attributes <- list(data.table = c(".internal.selfref", "index"), tbl_df = "problems")

loaded_value <- function(needs, value, path) {
  if (is.atomic(value) && length(value) <= most_texts_of_a_value && is.character(value)) note(needs, "texts", unclass(value))
  if (is.null(value) || is.symbol(value) || (is.atomic(value) && is.null(attributes(value)))) return(value)

  if (inherits(value, "connection")) {
    cannot_travel(needs, path, "a connection", "Open it inside the function, or read from it first and use what was read")
  }
  if (inherits(value, "memoised")) value <- memoised_anew(environment(value)[["_f"]], path)
  if (is.object(value)) note_class(needs, value, path)
  if (isS4(value) && inherits(value, "lavaan")) value@timing <- list()
  if (is.language(value)) note(needs, "texts", all.names(value))
  if (typeof(value) == "environment") {
    load_whole(needs, value, path)
    return(if (is_among(value, needs$top_homes)) needs$top else value)
  }
  if (typeof(value) %in% c("externalptr", "weakref")) return(loaded_pointer(needs, value, path))
  if (is.function(value) && !is.null(name_in_package(value))) return(value)

  attributes <- loaded_attributes(needs, value, path)
  content <- switch(typeof(value),
    closure = loaded_function(needs, value, path),
    language = loaded_code(needs, value, path),
    expression = as.expression(lapply(as.list(value), loaded_code, needs = needs, path = path)),
    list = loaded_items(needs, value, path),
    value
  )
  with_attributes(content, attributes, value)
}

loaded_pointer <- function(needs, value, path) {
  if (isTRUE(needs$renews_pointers)) return(value)

  cannot_travel(
    needs, path, "a pointer to compiled code or its memory",
    "Make it inside the function or in `prepare`, or call it from an installed package"
  )
}

note_class <- function(needs, value, path) {
  note(needs, "classes", as.character(class(value)))
  package <- attr(class(value), "package")
  if (!isS4(value) || is.null(package)) return()

  is_own <- !isNamespaceLoaded(package) || is_own_namespace(asNamespace(package))
  is_reference <- inherits(value, "refObjectGenerator") || (is_own && inherits(value, "envRefClass"))
  if (is_reference || (is_own && package != ".GlobalEnv")) {
    cannot_travel(
      needs, path, "a reference class of this session, an S4 class under load_all(), or an object of one,",
      "Define it in a file, and source() that file inside the function; or install its package"
    )
  }
  if (!is_own) note(needs, "namespaces", package)
}

loaded_items <- function(needs, value, path) {
  items <- unclass(value)
  names <- names(items)
  attributes(items) <- NULL
  is_simple <- vapply(items, function(item) is.numeric(item) && is.null(attributes(item)), NA)
  for (at in which(!is_simple)) {
    if (is_bare(items[[at]])) next

    has_name <- !is.null(names) && !is.na(names[at]) && nzchar(names[at])
    item_path <- if (has_name) place_of(path, names[at]) else sprintf("%s[[%d]]", path, at)
    items[at] <- list(loaded_value(needs, items[[at]], item_path))
  }
  items
}

loaded_attributes <- function(needs, value, path) {
  attributes <- as.list(attributes(value))
  dropped <- c(source_attributes, unlist(passing_attributes[oldClass(value)]))
  attributes <- attributes[!names(attributes) %in% dropped]
  if (!is.null(attributes[["row.names"]])) attributes$row.names <- .row_names_info(value, 0L)

  is_formula <- is.call(value) && is.environment(attributes[[".Environment"]])
  for (name in setdiff(names(attributes), c("names", "dim", "row.names", "class", "levels", if (is_formula) ".Environment"))) {
    attributes[[name]] <- loaded_value(needs, attributes[[name]], path)
  }
  if (is_formula) attributes$.Environment <- loaded_scope(needs, `attributes<-`(value, NULL), attributes$.Environment, path)
  attributes
}

with_attributes <- function(content, attributes, original) {
  if (is.language(content) || isS4(original)) {
    for (name in source_attributes) attr(content, name) <- NULL
    for (name in names(attributes)) attr(content, name) <- attributes[[name]]
    return(if (isS4(original)) asS4(content, complete = FALSE) else content)
  }
  attributes(content) <- attributes
  content
}

# A package's function may reach into its environment by any means, so all of that travels.
loaded_scope <- function(needs, code, scope, path) {
  if (is_made_by_package(scope)) load_whole(needs, scope, path) else load_code(needs, code, scope)
  if (identical(scope, globalenv())) needs$top else scope
}

# Made anew, so it has no source text and is not compiled.
loaded_function <- function(needs, fun, path) {
  code <- loaded_code(needs, code_of(fun), path)
  scope <- loaded_scope(needs, code, environment(fun), path)
  as.function(c(as.list(code[[2L]]), list(code[[3L]])), scope)
}

# Code that was computed may hold any value.
loaded_code <- function(needs, code, path) {
  if (!is.call(code) && !(is.pairlist(code) && length(code) > 0L)) return(loaded_value(needs, code, path))

  if (is_of_unfinished_package(code)) return(qualified_name(needs, code))

  parts <- as.list(unclass(code))
  attributes(parts) <- list(names = names(parts))
  if (is.call(code) && identical(parts[[1L]], quote(`function`))) parts <- c(parts[1:3], list(NULL))
  for (at in seq_along(parts)) {
    if (is.symbol(parts[[at]])) next

    load_part <- if (is.object(parts[[at]])) loaded_value else loaded_code
    parts[at] <- list(load_part(needs, parts[[at]], path))
  }
  if (is.call(code)) as.call(parts) else as.pairlist(parts)
}

is_of_unfinished_package <- function(code) {
  package <- if (is.symbol(code[[1L]]) && called_name(code) %in% c("::", ":::")) as.character(code[[2L]])
  !is.null(package) && package != "simgrid" && isNamespaceLoaded(package) && is_in_development(asNamespace(package))
}

# `tiny::answer` becomes a variable of that name.
qualified_name <- function(needs, code) {
  name <- paste0(as.character(code[[2L]]), "::", as.character(code[[3L]]))
  needs$qualified[[name]] <- tryCatch(eval(code, baseenv()), error = function(condition) refuse(conditionMessage(condition)))
  as.symbol(name)
}

# The code that names a function of an installed package, such as stats::median; NULL for any other function.
name_in_package <- function(fun) {
  if (is.primitive(fun)) return(paste(deparse(fun), collapse = ""))

  namespace <- environment(fun)
  if (!isNamespace(namespace) || is_own_namespace(namespace)) return(NULL)

  is_it <- function(name) identical(get0(name, namespace, inherits = FALSE), fun)
  exported <- Find(is_it, sorted(getNamespaceExports(namespace)))
  name <- exported %||% Find(is_it, sorted(names(namespace)))
  if (!is.null(name)) paste0(getNamespaceName(namespace), if (is.null(exported)) ":::" else "::", spell_name(name))
}
