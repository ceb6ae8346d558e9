# Loading a package is no part of a fit: not of its time, its draws, its warnings or its messages.

is_loading <- FALSE
is_attaching <- FALSE
namespaces_told <- 0L
base_packages <- c(
  "base", "compiler", "datasets", "graphics", "grDevices", "grid", "methods", "parallel", "splines", "stats", "stats4",
  "tcltk", "tools", "utils"
)

watch_loading <- function() {
  load_namespace <- loadNamespace
  replace_function("loadNamespace", baseenv(), function(package, ...) {
    if (!is_loading && !isNamespaceLoaded(as.character(package)[[1L]])) {
      before <- begin_loading()
      on.exit(end_loading(before))
    }
    load_namespace(package, ...)
  })

  attach_namespace <- attachNamespace
  replace_function("attachNamespace", baseenv(), function(...) {
    was_attaching <- is_attaching
    is_attaching <<- TRUE
    on.exit(is_attaching <<- was_attaching)
    attach_namespace(...)
  })
}

begin_loading <- function() {
  is_loading <<- TRUE
  pause_clock()
  list(seed = global$.Random.seed, options = options(), variables = variables_now())
}

end_loading <- function(before) {
  is_loading <<- FALSE
  if (!is.null(before$seed)) global$.Random.seed <- before$seed
  adopt("options", before$options, options())
  adopt("variables", before$variables, variables_now())
  seed_package_generators()
  resume_clock()
}

# A package sets its options only once, so they must outlast the call and reach every script that may use it.
adopt <- function(field, before, after) {
  added <- setdiff(names(after), names(before))
  for (scope in c(pristine, scopes)) {
    lacking <- setdiff(added, names(scope[[field]]))
    scope[[field]][lacking] <- after[lacking]
  }
  if (!is.null(current$globals) && !identical(current, pristine)) {
    changed <- intersect(differing(as.list(before), as.list(after)), names(after))
    current[[field]][changed] <- after[changed]
  }
}

# Done once here, since a package that one fit in a hundred loads could change all the fits after it.
load_named_packages <- function(bodies) {
  quietly <- function(work) try(suppressWarnings(suppressMessages(work)), silent = TRUE)
  seed <- global$.Random.seed
  for (package in packages_before_colons(bodies)) quietly(loadNamespace(package))
  for (package in packages_always_attached(bodies)) quietly(library(package, character.only = TRUE))
  global$.Random.seed <- seed
}

collation <- function() {
  # R opens its collator at the first comparison.
  sort(c("b", "A"))
  rules <- if (capabilities("ICU")) icuGetCollate() else "unknown"
  if (rules %in% c("unknown", "ASCII", "ICU not in use")) Sys.getlocale("LC_COLLATE") else paste("ICU", rules)
}

own_versions <- NULL

note_own_versions <- function() {
  own_versions <<- list(R = paste(R.version$major, R.version$minor, sep = "."), "R collation" = collation())
}

package_versions <- function(packages, version_of) {
  packages <- setdiff(packages, base_packages)
  c(own_versions, structure(lapply(packages, version_of), names = sprintf("R package %s", packages)))
}

# NULL unless a package has been loaded since the last time.
new_versions <- function() {
  loaded <- loadedNamespaces()
  if (length(loaded) == namespaces_told) return(NULL)

  namespaces_told <<- length(loaded)
  package_versions(loaded, function(package) unname(getNamespaceVersion(package)))
}

installed_versions <- function(names) {
  packages <- sub("^R package ", "", grep("^R package ", names, value = TRUE))
  present <- Filter(function(package) nzchar(system.file(package = package)), packages)
  package_versions(present, function(package) utils::packageDescription(package, fields = "Version"))
}
