# Loads what the code uses without naming it: S3 methods, and whatever it finds by a text, as with do.call("f", ...).

function_finders <- c(
  "do.call", "match.fun", "call", "getFunction", "exec", "apply", "lapply", "sapply", "vapply", "tapply", "mapply", "Map",
  "Reduce", "outer", "sweep", "aggregate", "by", "glm"
)
value_finders <- c("get", "get0", "mget", "exists", "as.name", "as.symbol")
text_parsers <- c("parse", "str2lang", "str2expression", "as.formula", "formula", "reformulate")
text_builders <- c("paste", "paste0", "sprintf")
group_generics <- c("Ops", "Math", "Summary", "Complex")
longest_name <- 200L

# A package that has one of these for a class is taken to own the class.
owning_generics <- c("[", "[[", "$", "predict", "print", "simulate")

# `texts_of_data` are those of the generator, which may have given the data a class.
load_indirect <- function(needs, texts_of_data) {
  repeat {
    before <- length(needs$bindings)
    load_named_by_text(needs)
    load_own_methods(needs, c(needs$texts, needs$classes, texts_of_data))
    if (length(needs$bindings) == before) break
  }
  note(needs, "namespaces", c(owners_of_classes(needs$classes), extenders_of_generics(needs)))
}

own_homes <- function(needs, scopes) unique(c(unlist(lapply(scopes, local_chain)), needs$top_homes))

short_texts <- function(texts) {
  texts <- texts[!is.na(texts) & validUTF8(texts)]
  sorted(texts[nzchar(texts) & nchar(texts, "bytes") < longest_name])
}

load_named_by_text <- function(needs) {
  texts <- short_texts(as.character(needs$texts))
  for (code in needs$codes) {
    mentions <- function(functions) any(functions %in% code$reading$mentioned)
    functions <- if (mentions(c(function_finders, value_finders))) texts
    values <- if (mentions(value_finders)) texts
    if (mentions(text_parsers)) values <- c(values, unlist(regmatches(texts, gregexpr("[[:alpha:].][[:alnum:]._]*", texts))))
    if (mentions(c("do.call", "match.fun", value_finders)) && mentions(text_builders)) {
      values <- c(values, names_built_from(texts, own_homes(needs, list(code$scope))))
    }

    is_found <- function(name, is_called) !is.null(home_of(name, code$scope, is_called))
    for (name in functions) {
      if (is_found(name, TRUE)) load_name(needs, name, code$scope, is_called = TRUE)
    }
    for (name in sorted(values)) {
      if (is_found(name, FALSE) && !is_left_over(needs, name, code$scope)) load_name(needs, name, code$scope)
    }
  }
}

# Such as draw_normal, of "draw_" and a level "normal"; or sigma2, of "sigma" and a number.
names_built_from <- function(texts, homes) {
  names <- unlist(lapply(homes, names))
  stems <- unique(sub("%.*", "", texts))
  built_on <- function(stem) {
    begun <- names[startsWith(names, stem) & names != stem]
    rests <- sub("^[._]", "", substring(begun, nchar(stem) + 1L))
    begun[rests %in% texts | grepl("^[0-9.]+$", rests) | grepl("[._]$", stem)]
  }
  unlist(lapply(stems[nzchar(stems)], built_on))
}

registered_methods <- function(package) {
  table <- if (package != "base") getNamespaceInfo(package, "S3methods")
  list(generics = as.character(table[, 1L]), classes = as.character(table[, 2L]))
}

is_standard_class <- function(class) {
  methods <- c(names(baseenv()), names(baseenv()[[".__S3MethodsTable__."]]))
  class %in% c("default", "numeric", "integer", "double", "character", "logical", "list", "matrix") ||
    paste0("print.", class) %in% methods
}

# Each way to read the name as generic.class.
splits_of <- function(name) {
  dots <- setdiff(gregexpr(".", name, fixed = TRUE)[[1L]], c(-1L, 1L, nchar(name)))
  lapply(dots, function(dot) list(generic = substr(name, 1L, dot - 1L), class = substring(name, dot + 1L)))
}

load_own_methods <- function(needs, classes) {
  scopes <- unique(lapply(needs$codes, `[[`, "scope"))
  own_generics <- unlist(lapply(needs$codes, function(code) if ("UseMethod" %in% code$reading$mentioned) code$reading$texts))
  may_be_called <- function(split, home) {
    if (split$generic %in% own_generics) return(TRUE)
    if (split$class %in% classes && !is_standard_class(split$class)) {
      return(split$generic %in% group_generics || is_generic(split$generic, home))
    }
    split$generic %in% needs$mentioned && is_generic(split$generic, home) && is_standard_class(split$class)
  }
  for (home in own_homes(needs, scopes)) {
    if (isNamespace(home) && getNamespaceName(home) == "simgrid") next

    for (name in sorted(grep(".", names(home), fixed = TRUE, value = TRUE))) {
      is_method <- any(vapply(splits_of(name), may_be_called, NA, home))
      if (is_method && is.function(value_in(name, home)[[1L]])) load_binding(needs, name, home)
    }
  }
}

is_generic <- function(name, scope) {
  fun <- get0(name, scope, mode = "function")
  dispatchers <- c("UseMethod", "standardGeneric", ".Internal")
  is.primitive(fun) || (is.function(fun) && any(dispatchers %in% all.names(body(fun))))
}

# Without its package, a captured object would be indexed or predicted from as a plain list.
owners_of_classes <- function(classes) {
  if (length(classes) == 0L) return(NULL)

  standard <- unlist(lapply(intersect(default_packages, loadedNamespaces()), function(name) registered_methods(name)$classes))
  classes <- classes[!classes %in% standard & !paste0("print.", classes) %in% names(baseenv())]
  owns_one <- function(package) {
    methods <- registered_methods(package)
    any(methods$classes %in% classes & methods$generics %in% owning_generics)
  }
  Filter(owns_one, installed_among(loadedNamespaces()))
}

# As broom.mixed does for broom's tidy().
extenders_of_generics <- function(needs) {
  is_foreign <- vapply(needs$outside, function(packages) !all(packages %in% c("", default_packages)), NA)
  qualified <- setdiff(needs$mentioned, c(names(needs$outside), needs$binding_names))
  generics <- c(names(needs$outside)[is_foreign], qualified[!vapply(qualified, is_standard_name, NA)])
  Filter(function(package) any(registered_methods(package)$generics %in% generics), installed_among(.packages()))
}

is_standard_name <- function(name) {
  !nzchar(name) || exists(name, baseenv()) || name %in% c(getNamespaceExports("stats"), getNamespaceExports("utils"))
}

installed_among <- function(packages) {
  is_installed <- function(package) isNamespaceLoaded(package) && !is_own_namespace(asNamespace(package))
  Filter(is_installed, setdiff(packages, default_packages))
}
