# The files that go into the study's folder, for its functions to read.

reading_functions <- "^(read|load$|source|sys\\.source|scan$|fread$|dget$|file$|gzfile$|vroom|st_read|import|stan|jags)"
longest_path <- 200L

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
        "copy by that name. A file that all workers can reach need not be listed"
      )
    }
    if (is_file(pattern)) pattern else jsonlite::fromJSON(ask_program(c("files", paste0("--pattern=", pattern))))
  }
  sorted(tidy_path(unlist(lapply(depends, files_matching))))
}

# A file that the code names and may read travels, so that a cluster need not share the working directory.
files_named_in <- function(needs) {
  if (!any(grepl(reading_functions, needs$mentioned))) return(character())

  texts <- as.character(needs$texts)
  texts <- texts[!is.na(texts) & validUTF8(texts) & nchar(texts, "bytes") < longest_path]
  texts <- unique(texts[nzchar(texts) & !grepl("[\n\r]", texts) & !is_full_path(texts) & !leaves_folder(texts)])
  folders <- texts[dir.exists(texts) & grepl("[[:alnum:]]", texts)]
  paths <- c(texts, outer(folders, texts, file.path))
  sorted(tidy_path(paths[is_file(paths)]))
}
