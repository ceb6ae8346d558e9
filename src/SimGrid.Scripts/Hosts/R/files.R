# Notices and removes the files that a call leaves in the script's folder or the temporary one.

# As they are before they are watched, since the host's own use of them is no read of the script's.
list.files <- list.files # nolint: object_name_linter.
dir.exists <- dir.exists # nolint: object_name_linter.

temporary_root <- Sys.getenv("TMPDIR")
long_ago <- as.POSIXct("2000-01-01", tz = "UTC")

entries_of <- function(folders, recursive = FALSE) {
  list.files(folders, all.files = TRUE, full.names = TRUE, recursive = recursive, include.dirs = TRUE, no.. = TRUE)
}

# As file.mtime(), which takes many times as long to make a data frame.
stamps_of <- function(folders) .Internal(file.info(folders, FALSE))$mtime

# A folder's time tells of a new file, but only to a tick of the clock. An old time makes every change show.
age <- function(folders) {
  for (folder in folders) Sys.setFileTime(folder, long_ago)
}

list_folder <- function(root) {
  entries <- entries_of(root, recursive = TRUE)
  list(entries = entries, folders = c(root, entries[dir.exists(entries)]))
}

# All scripts share the temporary folder.
temporary <- NULL

# What loading or preparing wrote is part of the scope.
keep_files <- function(scope) {
  scope$own_files <- list_folder(scope$root)
  temporary <<- list_folder(temporary_root)
  age(c(scope$own_files$folders, temporary$folders))
  note_stamps(scope)
}

# For one that is added in the middle of a call.
keep_entry <- function(scope, path, is_folder) {
  if (is.null(scope$own_files) || !startsWith(path, paste0(scope$root, "/"))) return()

  mark$is_set <- TRUE
  scope$own_files$entries <- c(scope$own_files$entries, path)
  if (is_folder) {
    scope$own_files$folders <- c(scope$own_files$folders, path)
    scope$folders <- c(scope$folders, path)
    scope$stamps <- c(scope$stamps, 0)
  }
}

note_stamps <- function(scope) {
  scope$folders <- c(scope$own_files$folders, temporary$folders)
  scope$stamps <- stamps_of(scope$folders)
}

touched_folders <- function(scope) {
  stamps <- stamps_of(scope$folders)
  scope$folders[is.na(stamps) | stamps != scope$stamps]
}

# Returns whether any folder was touched.
remove_files <- function(scope) {
  touched <- touched_folders(scope)
  if (length(touched) == 0L) return(FALSE)

  left <- setdiff(entries_of(touched), c(scope$own_files$entries, temporary$entries))
  written <- left[startsWith(left, scope$root)]
  if (length(written) > 0L) remark("wrote", basename(written))

  unlink(left, recursive = TRUE, force = TRUE, expand = FALSE)
  for (folder in touched) dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  age(touched)
  note_stamps(scope)
  TRUE
}
