# Walks through a value that travels. Loads what it refers to, and returns it without all that differs between sessions.

source_attributes <- c("srcref", "srcfile", "wholeSrcref")
table_attributes <- c(".internal.selfref", "index")
most_texts_of_a_value <- 200L

loaded_value <- function(cargo, value, path) {
  if (is.atomic(value) && length(value) <= most_texts_of_a_value && is.character(value)) note(cargo, "texts", unclass(value))
  if (is.null(value) || is.symbol(value) || (is.atomic(value) && is.null(attributes(value)))) return(value)

  if (inherits(value, "connection")) {
    cannot_travel(cargo, path, "a connection", "Open it inside the function, or read from it first and use what was read")
  }
  if (is.object(value)) note_class(cargo, value, path)
  if (typeof(value) == "environment") {
    load_whole(cargo, value, path)
    return(if (is_among(value, cargo$top_homes)) cargo$top else value)
  }
  if (typeof(value) %in% c("externalptr", "weakref")) return(loaded_pointer(cargo, value, path))
  if (is.function(value) && !is.null(name_in_package(value))) return(value)

  attributes <- loaded_attributes(cargo, value, path)
  content <- switch(typeof(value),
    closure = loaded_function(cargo, value, path),
    language = loaded_code(cargo, value, path),
    expression = as.expression(lapply(as.list(value), loaded_code, cargo = cargo, path = path)),
    list = loaded_items(cargo, value, path),
    value
  )
  with_attributes(content, attributes, value)
}

loaded_pointer <- function(cargo, value, path) {
  if (isTRUE(cargo$renews_pointers)) return(value)

  cannot_travel(
    cargo, path, "a pointer to compiled code or its memory",
    "Make it inside the function or in `prepare`, or call it from an installed package"
  )
}

note_class <- function(cargo, value, path) {
  note(cargo, "classes", as.character(class(value)))
  package <- attr(class(value), "package")
  if (!isS4(value) || is.null(package)) return()

  if (!isNamespaceLoaded(package) || is_own_namespace(asNamespace(package))) {
    cannot_travel(
      cargo, path, "an S4 or reference class, generic or object defined in this session,",
      "Define it in a file, and source() that file inside the function; or put it in a package"
    )
  }
  note(cargo, "namespaces", package)
}

loaded_items <- function(cargo, value, path) {
  items <- unclass(value)
  names <- names(items)
  attributes(items) <- NULL
  is_simple <- vapply(items, function(item) is.numeric(item) && is.null(attributes(item)), NA)
  for (at in which(!is_simple)) {
    if (is_bare(items[[at]])) next

    has_name <- !is.null(names) && !is.na(names[at]) && nzchar(names[at])
    item_path <- if (has_name) place_of(path, names[at]) else sprintf("%s[[%d]]", path, at)
    items[at] <- list(loaded_value(cargo, items[[at]], item_path))
  }
  items
}

loaded_attributes <- function(cargo, value, path) {
  attributes <- as.list(attributes(value))
  dropped <- c(source_attributes, if (inherits(value, "data.table")) table_attributes)
  attributes <- attributes[!names(attributes) %in% dropped]
  if (!is.null(attributes[["row.names"]])) attributes$row.names <- .row_names_info(value, 0L)

  is_formula <- is.call(value) && is.environment(attributes[[".Environment"]])
  for (name in setdiff(names(attributes), c("names", "dim", "row.names", "class", "levels", if (is_formula) ".Environment"))) {
    attributes[[name]] <- loaded_value(cargo, attributes[[name]], path)
  }
  if (is_formula) attributes$.Environment <- loaded_scope(cargo, `attributes<-`(value, NULL), attributes$.Environment, path)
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
loaded_scope <- function(cargo, code, scope, path) {
  if (is_made_by_package(scope)) load_whole(cargo, scope, path) else load_code(cargo, code, scope, path)
  if (identical(scope, globalenv())) cargo$top else scope
}

# Made anew, so it has no source text and is not compiled.
loaded_function <- function(cargo, fun, path) {
  code <- loaded_code(cargo, code_of(fun), path)
  scope <- loaded_scope(cargo, code, environment(fun), path)
  as.function(c(as.list(code[[2L]]), list(code[[3L]])), scope)
}

# Code that was computed may hold any value.
loaded_code <- function(cargo, code, path) {
  if (!is.call(code) && !(is.pairlist(code) && length(code) > 0L)) return(loaded_value(cargo, code, path))

  parts <- as.list(unclass(code))
  attributes(parts) <- list(names = names(parts))
  if (is.call(code) && identical(parts[[1L]], quote(`function`))) parts <- c(parts[1:3], list(NULL))
  for (at in seq_along(parts)) {
    if (is.symbol(parts[[at]])) next

    load_part <- if (is.object(parts[[at]])) loaded_value else loaded_code
    parts[at] <- list(load_part(cargo, parts[[at]], path))
  }
  if (is.call(code)) as.call(parts) else as.pairlist(parts)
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
