# Notices and removes the files that a call leaves in the script's folder or the temporary one.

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

# From now on, what is in this folder stays.
watch_folder <- function(root) {
  watched <- new.env()
  watched$entries <- entries_of(root, recursive = TRUE)
  watched$folders <- c(root, watched$entries[dir.exists(watched$entries)])
  age(watched$folders)
  watched$stamps <- stamps_of(watched$folders)
  watched
}

# Returns the paths that it removed; NULL if no folder was touched.
sweep_folder <- function(watched) {
  stamps <- stamps_of(watched$folders)
  if (identical(stamps, watched$stamps)) return(NULL)

  touched <- watched$folders[is.na(stamps) | stamps != watched$stamps]
  left <- setdiff(entries_of(touched), watched$entries)
  unlink(left, recursive = TRUE, force = TRUE, expand = FALSE)
  for (folder in touched) dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  age(touched)
  watched$stamps <- stamps_of(watched$folders)
  left
}
