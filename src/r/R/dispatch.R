# The S3 methods that the session has registered, and its S4 classes, generics and methods. No code names these.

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
