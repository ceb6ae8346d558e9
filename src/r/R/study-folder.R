# The folder OUT/study, which holds the study file, its scripts and copies of the files that they depend on.

study_heading <- "# Written by simgrid.run_study, which writes it anew at each call."
study_file_name <- "study.yaml"

# The argument of run_study that a key at the top of the file came from, where it has another name.
argument_names <- c(data = "generate", summary = "summarise", name = "out")

study_path <- function(results, ...) file.path(results, "study", ...)

bytes_of <- function(path) if (is_file(path)) readBin(path, "raw", file.size(path))

was_written_here <- function(results) {
  file <- study_path(results, study_file_name)
  is_file(file) && identical(readLines(file, n = 1L, warn = FALSE), study_heading)
}

# Each is named by the argument that it came from.
study_lines <- function(study) {
  keys <- names(study$document)
  places <- ifelse(keys %in% names(argument_names), argument_names[keys], keys)
  c(`the study` = study_heading, yaml_lines(study$document, places))
}

# By file name, the bytes that the folder must hold. NULL for a file that must go.
wanted_files <- function(study, lines, results) {
  texts <- c(structure(list(paste0(lines, "\n", collapse = "")), names = study_file_name), study$scripts)
  written <- c(lapply(texts, function(text) charToRaw(utf8_of(text))), study$stored)
  taken <- intersect(study$copies, names(written))
  if (length(taken) > 0L) refuse("depends: the name ", taken[1L], " is that of a file which run_study writes; rename yours")

  present <- list.files(study_path(results), recursive = TRUE)
  if (length(present) > 0L && !was_written_here(results)) {
    refuse("out: ", study_path(results), " holds files that run_study did not write; choose another folder")
  }
  ours <- grep("^(data-generator\\.R|own-summary\\.R|method-[^/]*\\.R|values/[0-9a-f]{32}\\.rds)$", present, value = TRUE)
  stale <- setdiff(ours, c(names(written), study$copies))
  c(written, sapply(study$copies, bytes_of, simplify = FALSE), sapply(stale, function(name) NULL, simplify = FALSE))
}

# Returns what the changed files held before, in the same form.
replace_files <- function(results, files) {
  before <- list()
  for (name in names(files)) {
    path <- study_path(results, name)
    held <- bytes_of(path)
    if (identical(held, files[[name]])) next

    before[name] <- list(held)
    if (is.null(files[[name]])) unlink(path, expand = FALSE) else write_whole(path, files[[name]])
  }
  before
}

# Whole or not at all.
write_whole <- function(path, bytes) {
  scratch <- file.path(dirname(path), paste0(".", basename(path), ".new"))
  cannot_write <- function(condition) refuse("out: ", path, " could not be written: ", conditionMessage(condition))
  dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
  tryCatch(
    {
      writeBin(bytes, scratch)
      file.rename(scratch, path)
    },
    warning = cannot_write
  )
}

# Turns a line of the study file into the argument that it came from.
in_own_words <- function(text, results, lines) {
  file <- study_path(results, study_file_name)
  for (spelling in unique(c(file, chartr("/", "\\", file)))) {
    places <- gregexpr(paste0("\\Q", spelling, "\\E:[0-9]+"), text, perl = TRUE)
    numbers <- as.integer(sub(".*:", "", regmatches(text, places)[[1L]]))
    if (length(numbers) > 0L) regmatches(text, places) <- list(names(lines)[numbers])
  }
  text
}
