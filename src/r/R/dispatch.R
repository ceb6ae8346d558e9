# What R finds although no code names it: the session's S3 methods, and its S4 classes, generics and methods.

s3_table <- ".__S3MethodsTable__."

# Editors and notebooks register such methods of their own.
showing_methods <- "^(print|knit_print|repr_[a-z]+|show|\\.DollarNames|str)(\\.|$)"

is_users <- function(fun) is.function(fun) && !is.primitive(fun) && identical(topenv(environment(fun), NULL), globalenv())

# What each name is bound to. A promise gives its code, and is not forced.
peek <- function(names, home) {
  values <- as.list(eval(call("substitute", as.call(c(list, lapply(names, as.symbol))), home)))[-1L]
  structure(values, names = names)
}

# Each becomes a global of the script. Returns the lines that register those of a package's generics.
load_registered <- function(needs) {
  lines <- NULL
  for (package in c("", sorted(installed_among(loadedNamespaces())), intersect(default_packages, loadedNamespaces()))) {
    table <- (if (nzchar(package)) asNamespace(package) else globalenv())[[s3_table]]
    methods <- if (!is.null(table)) peek(grep(showing_methods, names(table), value = TRUE, invert = TRUE), table)
    for (name in sorted(names(Filter(is_users, Filter(is.function, methods))))) {
      load_binding(needs, name, table)
      where <- sprintf("asNamespace(\"%s\")$%s", package, s3_table)
      if (nzchar(package)) lines <- c(lines, sprintf("assign(%s, %s, %s)", deparse(name), spell_name(name), where))
    }
  }
  lines
}

# A tripwire would find these too, but not one that the session gains after the fits were stored. They are the methods of
# classes that the code names, and whatever hides a name of R's own that the code has in a text or a formula.
load_overrides <- function(needs, classes_of_data) {
  repeat {
    before <- length(needs$bindings)
    texts <- as.character(needs$texts)
    texts <- texts[!is.na(texts) & validUTF8(texts)]
    words <- unique(c(masked_names(needs), unlist(regmatches(texts, gregexpr("[[:alpha:].][[:alnum:]._]*", texts)))))
    classes <- c(texts, needs$classes, classes_of_data)
    for (home in unique(c(unlist(lapply(users_scopes(needs), local_chain)), needs$top_homes))) {
      is_method <- function(name) is_likely_method(name, home, classes, needs$mentioned)
      methods <- Filter(is_method, grep("^[^.].*\\.", names(home), value = TRUE))
      hiding <- if (identical(home, globalenv())) Filter(hides_its_like, intersect(names(home), words))
      for (name in sorted(c(methods, hiding))) load_binding(needs, name, home)
    }
    if (length(needs$bindings) == before) break
  }
}

# A left-over variable `df` does not hide the function of that name.
hides_its_like <- function(name) {
  home <- home_of(name, parent.env(globalenv()), is_called = FALSE)
  is_standard <- !is.null(home) && isTRUE(package_of(home) %in% default_packages)
  is_standard && is.function(home[[name]]) == is.function(globalenv()[[name]])
}

is_likely_method <- function(name, home, classes, called) {
  dots <- gregexpr(".", name, fixed = TRUE)[[1L]]
  generics <- substring(name, 1L, dots - 1L)
  of_class <- substring(name, dots + 1L)
  is_called <- generics %in% called
  if (any(is_called)) is_called <- is_called & (of_class %in% called | is_standard_class(of_class))
  is_named <- is_called | of_class %in% classes
  !grepl(showing_methods, name) && any(vapply(generics[is_named], is_generic, NA, home)) &&
    is.function(value_in(name, home)[[1L]])
}

is_standard_class <- function(classes) {
  printed <- c(names(baseenv()), names(baseenv()[[s3_table]]))
  classes %in% c("default", "numeric", "integer", "double", "character", "logical", "list", "matrix") |
    paste0("print.", classes) %in% printed
}

is_generic <- function(name, scope) {
  fun <- get0(name, scope, mode = "function")
  name %in% c("Ops", "Math", "Summary") || is.primitive(fun) ||
    (is.function(fun) && any(c("UseMethod", "standardGeneric", ".Internal") %in% all.names(body(fun))))
}

is_own_generic <- function(value, name) {
  isS4(value) && inherits(value, "genericFunction") && identical(globalenv()[[name]], value) && value@generic == name
}

session_s4 <- function(prefix) {
  names <- sorted(grep(prefix, names(globalenv()), fixed = TRUE, value = TRUE))
  structure(mget(names, globalenv()), names = sub(":[^:]*$", "", substring(names, nchar(prefix) + 1L)))
}

plain_function <- function(fun, scope = environment(fun)) as.function(c(formals(fun), list(body(fun))), scope)

nearest <- function(relatives) as.character(names(Filter(function(relative) relative@distance == 1, relatives)))

# The name of the function of package methods that makes it, its arguments, and the classes that must come before it.
class_definition <- function(class) {
  name <- as.character(class@className)
  if (inherits(class, "ClassUnionRepresentation")) {
    return(list(maker = "setClassUnion", arguments = list(name, nearest(class@subclasses)), after = nearest(class@subclasses)))
  }
  parents <- Filter(Negate(methods::isClassUnion), nearest(class@contains))
  if (class@virtual && "oldClass" %in% names(class@contains)) {
    return(list(maker = "setOldClass", arguments = list(c(name, setdiff(names(class@contains), "oldClass"))), after = parents))
  }
  slots <- vapply(without(class@slots, c(".Data", ".S3Class", ".xData")), as.character, "")
  defaults <- sapply(names(slots), methods::slot, object = class@prototype, simplify = FALSE)
  arguments <- list(
    name, slots = slots, contains = c(parents, if (class@virtual) "VIRTUAL"), prototype = defaults, validity = class@validity
  )
  list(maker = "setClass", arguments = Filter(length, arguments), after = c(parents, slots))
}

class_definitions <- function(classes) {
  waiting <- lapply(classes, class_definition)
  ordered <- list()
  while (length(waiting) > 0L) {
    is_due <- function(name) !any(setdiff(waiting[[name]]$after, name) %in% names(waiting))
    name <- Find(is_due, names(waiting)) %||% names(waiting)[1L]
    ordered <- c(ordered, list(waiting[[name]]))
    waiting[[name]] <- NULL
  }
  ordered
}

method_definitions <- function(needs, name, table) {
  generic <- globalenv()[[name]]
  is_own <- is_own_generic(generic, name) && generic@package == ".GlobalEnv"
  own <- Filter(is_users, mget(sorted(names(table)), table))
  if (!is_own && length(own) > 0L) load_name(needs, name, parent.env(globalenv()), is_called = TRUE)

  method_of <- function(method) {
    list(maker = "setMethod", arguments = list(name, as.character(method@defined), plain_function(method)))
  }
  making <- if (is_own) list(name, plain_function(generic, globalenv()), signature = as.character(generic@signature))
  c(if (is_own) list(list(maker = "setGeneric", arguments = making)), lapply(unname(own), method_of))
}

# All of them travel if the code names any, or if the generator's does, since its data may be of such a class.
load_s4 <- function(needs, is_wanted) {
  classes <- Filter(function(class) !inherits(class, "refClassRepresentation"), session_s4(".__C__"))
  tables <- session_s4(".__T__")
  tables <- tables[!grepl(showing_methods, names(tables))]
  is_named <- any(c(names(classes), names(tables)) %in% c(needs$mentioned, needs$texts, needs$classes))
  if (!is_wanted && !is_named && is.null(needs$uses_s4)) return(list())

  methods <- Map(method_definitions, list(needs), names(tables), tables)
  definitions <- c(class_definitions(classes), unlist(methods, recursive = FALSE))
  for (at in seq_along(definitions)) {
    arguments <- definitions[[at]]$arguments
    definitions[[at]]$arguments <- loaded_value(needs, arguments, paste("the S4 definition of", arguments[[1L]][1L]))
  }
  definitions
}

s4_lines <- function(definitions, spell) {
  vapply(definitions, function(each) sprintf("do.call(methods::%s, %s, quote = TRUE)", each$maker, spell(each$arguments)), "")
}
