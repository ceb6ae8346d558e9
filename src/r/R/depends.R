# The files that go into the study's folder, for its functions to read.

reading_functions <- "^(read|load$|source|sys\\.source|scan$|fread$|dget$|file$|gzfile$|vroom|st_read|import|stan|jags)"

is_full_path <- function(paths) grepl("^(/|~|\\\\\\\\|[A-Za-z]:[/\\\\])", paths)

leaves_folder <- function(paths) grepl("(^|[/\\\\])\\.\\.([/\\\\]|$)", paths)

tidy_path <- function(paths) gsub("(^|/)(\\./)+", "\\1", gsub("[/\\\\]+", "/", paths))

# The program expands folders and globs. The names are relative to the working directory, with forward slashes.
files_of <- function(depends, place) {
  if (!is.null(depends) && !is.character(depends)) refuse(place, " must be the names of files, folders or globs")

  files_matching <- function(pattern) {
    if (is_full_path(pattern) || leaves_folder(pattern)) {
      refuse(
        place, ": ", quoted(pattern), " must be a relative path within the working directory, since functions read their ",
        "copy by that name. Or read the file in the session, and use its content in the function"
      )
    }
    if (is_file(pattern)) pattern else jsonlite::fromJSON(ask_program(c("files", paste0("--pattern=", pattern))))
  }
  sorted(tidy_path(unlist(lapply(depends, files_matching))))
}

# A file that the code names and may read travels, or at least counts in its key, so that an edit leaves no stale fits.
files_named_in <- function(needs) {
  if (!any(grepl(reading_functions, needs$mentioned))) return(list())

  texts <- short_texts(as.character(needs$texts))
  texts <- texts[!grepl("[\n\r]", texts)]
  folders <- texts[dir.exists(texts) & grepl("[[:alnum:]]", texts)]
  paths <- c(texts, outer(folders, texts, file.path))
  paths <- paths[is_file(paths) & !startsWith(paths, "/dev/")]
  is_outside <- is_full_path(paths)
  for (path in paths[!is_outside & leaves_folder(paths)]) {
    refuse(
      needs$place, " reads ", quoted(path), ", which is outside the working directory and so cannot travel with it. ",
      "Read the file in the session, and use its content in the function"
    )
  }
  outside <- sorted(paths[is_outside])
  list(inside = sorted(tidy_path(paths[!is_outside])), outside = structure(tools::md5sum(outside), names = outside))
}
