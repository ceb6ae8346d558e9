# The packages that a script must load or attach.

# A package that has one of these for a class is taken to own the class.
owning_generics <- c("[", "[[", "$", "predict", "print", "simulate")

installed_among <- function(packages) {
  is_installed <- function(package) isNamespaceLoaded(package) && !is_own_namespace(asNamespace(package))
  as.character(Filter(is_installed, setdiff(packages, default_packages)))
}

registered_methods <- function(package) {
  table <- if (package != "base") getNamespaceInfo(package, "S3methods")
  list(generics = as.character(table[, 1L]), classes = as.character(table[, 2L]))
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

attached_names <- function(package) names(as.environment(paste0("package:", package)))

library_line <- function(package) {
  left_out <- if (package %in% .packages()) setdiff(getNamespaceExports(package), attached_names(package))
  left_out <- sorted(grep("^\\.", left_out, value = TRUE, invert = TRUE))
  paste0("library(", package, if (length(left_out) > 0L) paste(", exclude =", deparse1(left_out)), ")")
}

# Each name says which package gave it, so the order in which the session attached them does not matter. Nor does it matter
# whether a function that attaches a package itself has been tried by hand.
package_lines <- function(needs, layout, asked_for) {
  by_code <- packages_always_attached(lapply(needs$codes, `[[`, "code"))
  givers <- lapply(needs$outside, setdiff, c("", default_packages, by_code))
  attached <- setdiff(sorted(unlist(givers)), asked_for)
  globals <- vapply(layout$globals, `[[`, "", "name")
  pinned <- setdiff(sorted(names(givers)[lengths(givers) == 1L]), globals)
  loaded <- sorted(c(needs$namespaces, owners_of_classes(needs$classes), extenders_of_generics(needs)))
  c(
    sprintf("loadNamespace(\"%s\")", setdiff(loaded, c(attached, asked_for, by_code, default_packages))),
    vapply(c(attached, asked_for), library_line, ""),
    sprintf("%s <- %s::%s", spell_name(pinned), as.character(givers[pinned]), spell_name(pinned))
  )
}

packages_used <- function(needs) {
  named <- c(unlist(needs$outside), packages_before_colons(lapply(needs$codes, `[[`, "code")))
  setdiff(sorted(named), c("", default_packages))
}
