# Notes the files, folders and environment variables that a script reads beside its own. OutsideReads.cs describes their names.
# A session's functions also get a copy of whatever they reach by a relative path in the session's working directory.

most_lent_bytes <- 2^29
longest_path <- 1000L
scratch_root <- paste0(normalizePath(dirname(host_folder), winslash = "/"), "/")
is_noting <- FALSE

# How each function uses the paths in one of its arguments. Compiled readers, such as fread(), only ever show a "look".
path_uses <- list(
  file = quote(use_of_mode(description, open)), gzfile = quote(use_of_mode(description, open)),
  bzfile = quote(use_of_mode(description, open)), xzfile = quote(use_of_mode(description, open)),
  unz = quote(list(description, "read")), file.copy = quote(list(from, "read")), dir.create = quote(list(path, "write")),
  file.info = quote(list(c(...), "look")), normalizePath = quote(list(path, "look")), path.expand = quote(list(path, "look")),
  file.exists = quote(list(c(...), "test")), dir.exists = quote(list(paths, "test")), setwd = quote(list(dir, "test")),
  list.files = quote(list(path, if (recursive) "walk" else "list")), dir = quote(list(path, if (recursive) "walk" else "list")),
  list.dirs = quote(list(path, if (recursive) "walk" else "list")), Sys.glob = quote(use_of_globs(paths))
)

use_of_mode <- function(path, mode) list(path, if (any(grepl("^[wa]", mode))) "write" else "read")

use_of_globs <- function(globs) {
  folders <- dirname(sub("[*?[].*", "x", globs))
  list(folders, if (identical(folders, dirname(globs))) "list" else "walk")
}

watch_reads <- function() {
  for (name in names(path_uses)) {
    use <- do.call(substitute, list(path_uses[[name]], list(use_of_mode = use_of_mode, use_of_globs = use_of_globs)))
    begin_with(name, as.call(list(note_paths, use)))
  }
  begin_with("Sys.getenv", as.call(list(note_variables, quote(x))))

  # It is the system's library that reads this one.
  for (name in c("as.POSIXct", "as.POSIXlt")) begin_with(name, as.call(list(note_time_zone)))
}

note_time_zone <- function() if (!is_loading && !is.null(current$reads)) note_read("variable", "TZ")

note_read <- function(kind, name) {
  read <- paste(kind, name)
  if (is.null(current$reads[[read]])) remark("reads", c(this_call$remarks[["reads"]], read))
  current$reads[[read]] <- TRUE
}

# Packages read many variables that tell only of the terminal or the editor.
note_variables <- function(names) {
  is_by_name <- identical(called_name(sys.call(sys.parent())), "Sys.getenv")
  is_by_package <- is_by_name && !identical(topenv(parent.frame(2L)), global)
  if (!is_loading && !is_by_package && !is.null(current$reads)) lapply(names, note_read, kind = "variable")
}

note_paths <- function(use) {
  if (is_loading || is_noting || is.null(current$reads) || !is.character(use[[1L]])) return()

  is_noting <<- TRUE
  on.exit(is_noting <<- FALSE)
  paths <- use[[1L]]
  for (path in paths[!is.na(paths) & nzchar(paths) & nchar(paths, "bytes") < longest_path & validUTF8(paths)]) {
    path <- full_path(path)
    if (!startsWith(path, scratch_root)) {
      note_outside(path, use[[2L]])
    } else if (!is.null(current$origin) && startsWith(path, paste0(scratch_root, "scripts/"))) {
      lend(path, use[[2L]])
    }
  }
}

steps_of <- function(path) strsplit(path, "/", fixed = TRUE)[[1L]]

full_path <- function(path) {
  path <- path.expand(if (.Platform$OS.type == "windows") chartr("\\", "/", path) else path)
  if (!grepl("^([A-Za-z]:)?/", path)) path <- file.path(getwd(), path)
  steps <- character()
  for (step in steps_of(path)) {
    is_needless <- step == "." || (!nzchar(step) && any(nzchar(steps)))
    if (!is_needless) steps <- if (step == "..") steps[-length(steps)] else c(steps, step)
  }
  paste(steps, collapse = "/")
}

is_being_written <- function() any(grepl("write|save|export", vapply(sys.calls(), called_name, ""), ignore.case = TRUE))

note_outside <- function(path, use) {
  if (use == "test" || any(startsWith(path, paste0(c(R.home(), .libPaths()), "/")))) return()

  # What a call writes is no input, even if it is read back.
  if (use == "write" || (use == "look" && is_being_written())) {
    current$reads[[paste("file", path)]] <- TRUE
  } else if (use %in% c("list", "walk")) {
    lapply(if (use == "walk") list.dirs(path) else path, note_read, kind = "folder")
  } else if (utils::file_test("-f", path)) {
    note_read("file", path)
  }
}

# The way to a path from the script's folder.
relative_path <- function(path) {
  from <- steps_of(current$root)
  to <- steps_of(path)
  both <- seq_len(min(length(from), length(to)))
  shared <- sum(cumprod(from[both] == to[both]))
  paste(c(rep("..", length(from) - shared), to[-seq_len(shared)], if (identical(from, to)) "."), collapse = "/")
}

lend <- function(path, use) {
  name <- relative_path(path)
  original <- file.path(current$origin, name)
  if (use %in% c("list", "walk")) return(lend_listing(path, name, original, use))

  if (use == "write" || (use == "look" && is_being_written())) {
    lend_copy(dirname(path), dirname(original))
  } else {
    lend_copy(path, original)
    if (path %in% current$lent_files) note_read("file", name)
  }
}

lend_listing <- function(path, name, original, use) {
  if (!dir.exists(current$origin) && !dir.exists(path)) stop("this machine lacks the folder ", name, "; list it in depends")
  if (!dir.exists(original) || !is.null(current$reads[[paste(use, name)]])) return()

  entries <- entries_of(original)
  if (sum(file.size(entries), na.rm = TRUE) > most_lent_bytes) {
    stop("the folder '", name, "' is too large to copy for each worker; list it by its full path")
  }
  lend_copy(path, original)
  note_read("folder", name)
  current$reads[[paste(use, name)]] <- TRUE
  for (entry in entries) {
    copy <- file.path(path, basename(entry))
    lend_copy(copy, entry)
    is_results <- file.exists(file.path(entry, "ledger.sqlite"))
    if (use == "walk" && dir.exists(entry) && !is_results) lend(copy, use)
  }
}

# A folder is lent without what it holds.
lend_copy <- function(path, original) {
  if (file.exists(path) || !file.exists(original)) return()

  lend_copy(dirname(path), dirname(original))
  is_folder <- dir.exists(original)
  if (is_folder) dir.create(path) else file.copy(original, path, copy.date = TRUE)
  if (!is_folder) current$lent_files <- c(current$lent_files, path)
  keep_entry(current, path, is_folder)
}
