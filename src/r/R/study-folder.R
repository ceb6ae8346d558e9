# The study file, its scripts and copies of the files that they depend on. They are written to a temporary folder, and the program
# copies them to OUT/study once it holds the lock on OUT.

study_heading <- "# Written by simgrid.run_study, which writes it anew at each call."
study_file_name <- "study.yaml"

# The argument of run_study that a key at the top of the file came from, where it has another name.
argument_names <- c(data = "generate", summary = "summarise", name = "out")

study_path <- function(results, ...) file.path(results, "study", ...)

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

refuse_foreign_files <- function(results) {
  if (length(list.files(study_path(results))) > 0L && !was_written_here(results)) {
    refuse("out: ", study_path(results), " holds files that run_study did not write; choose another folder")
  }
}

json_text <- function(value) as.character(jsonlite::toJSON(value))

write_study <- function(exchange, study, lines) {
  texts <- lapply(study$scripts, `[[`, "text")
  texts[[study_file_name]] <- paste0(lines, "\n", collapse = "")
  learnt <- study$learnt[names(study$learnt) %in% vapply(study$scripts, `[[`, "", "key")]
  if (length(study$learnt) > 0L) texts[[learnt_file]] <- json_text(learnt)
  written <- c(lapply(texts, function(text) charToRaw(utf8_of(text))), study$stored)
  taken <- intersect(study$copies, c(names(written), learnt_file))
  if (length(taken) > 0L) refuse("depends: the name ", taken[1L], " is that of a file which run_study writes; rename yours")

  for (name in names(written)) write_bytes(study_path(exchange, name), written[[name]])
  for (name in study$copies) write_bytes(study_path(exchange, name), readBin(name, "raw", file.size(name)))
  context <- session_context(unlist(lapply(study$scripts, `[[`, "scopes")))
  write_bytes(file.path(exchange, "session.json"), charToRaw(utf8_of(json_text(context))))
}

write_bytes <- function(path, bytes) {
  dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
  cannot_write <- function(condition) refuse(path, " could not be written: ", conditionMessage(condition))
  tryCatch(writeBin(bytes, path), warning = cannot_write)
}

# Turns a line of the study file into the argument that it came from.
in_own_words <- function(text, exchange, lines) {
  file <- study_path(exchange, study_file_name)
  for (spelling in unique(c(file, chartr("/", "\\", file)))) {
    places <- gregexpr(paste0("\\Q", spelling, "\\E:[0-9]+"), text, perl = TRUE)
    numbers <- as.integer(sub(".*:", "", regmatches(text, places)[[1L]]))
    if (length(numbers) > 0L) regmatches(text, places) <- list(names(lines)[numbers])
    text <- gsub(spelling, "the study", text, fixed = TRUE)
    text <- gsub(sub(study_file_name, "", spelling, fixed = TRUE), "", text, fixed = TRUE)
  }
  text
}
