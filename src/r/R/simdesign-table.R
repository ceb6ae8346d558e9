# Lays a study's results out as SimDesign's users expect them: beside the rows of the design.

simdesign_table <- function(study, composed, design, total, has_summary) {
  all_fits <- fits(study)
  if (nrow(all_fits) < total) {
    refuse(
      "The run stopped after ", nrow(all_fits), " of ", total, " replications. Mend the error above and ",
      "call it again; or give keep_going = TRUE. What was finished is kept in ", study$folder
    )
  }

  # The program keeps the order of the design.
  labels <- unique(all_fits$scenario)
  count <- function(is_counted) tabulate(match(all_fits$scenario[is_counted], labels), length(labels))
  is_ok <- all_fits$status == "ok"
  counts <- list(REPLICATIONS = count(is_ok), ERRORS = count(!is_ok), WARNINGS = count(!is.na(all_fits$warnings)))
  tell_of_errors(counts)
  if (!has_summary) return(raw_results(study, design, labels))

  with_columns(design, c(summary_columns(study, composed, labels, counts$REPLICATIONS, names(design)), counts))
}

tell_of_errors <- function(counts) {
  if (all(counts$ERRORS == 0L)) return()

  warn(
    sum(counts$ERRORS), " of ", sum(counts$ERRORS, counts$REPLICATIONS), " replications ended in an error, in ",
    sum(counts$ERRORS > 0L), " of ", length(counts$ERRORS), " conditions. SimDesign would draw their data again, and SimGrid ",
    "leaves them out. Either way the results describe only the data sets that could be analysed. fits() has each error"
  )
}

raw_results <- function(study, design, labels) {
  kept <- saved(study)
  results <- lapply(kept$object, `[[`, 1L)
  rows <- match(kept$scenario, labels)
  if (!all(vapply(results, is_row, NA))) return(unname(split(results, factor(rows, seq_along(labels)))))

  table <- if (length(results) > 0L) gathered(results) else list()
  if (is.atomic(table)) table <- list(V1 = table)
  names(table) <- apart_from(names(table), names(design))
  repeated <- structure(lapply(design, `[`, rows), class = class(design), row.names = .set_row_names(length(rows)))
  with_columns(repeated, as.list(table))
}

apart_from <- function(names, taken) make.unique(c(taken, names))[length(taken) + seq_along(names)]

summary_columns <- function(study, composed, labels, successes, taken) {
  measures <- table_of(study, "summarize", flags(target = "summary"), tell = tell_of_summary)
  is_marked <- measures$metric == ".whole"
  wholes <- whole_summaries(study, composed, labels, labels %in% measures$scenario[is_marked])
  measures <- measures[!is_marked, ]
  for (label in setdiff(labels[successes > 0L & vapply(wholes, is.null, NA)], measures$scenario[!is.na(measures$value)])) {
    warn("summarise gave nothing for ", label, "; the note above says why. The replications are kept")
  }

  is_numbers <- vapply(wholes, is_row_of_numbers, NA)
  columns <- list()
  for (name in unique(c(unlist(lapply(wholes[is_numbers], column_names)), measures$metric))) {
    own <- measures[measures$metric == name, ]
    rows <- match(labels, own$scenario)
    values <- own$value[rows]
    value_in <- function(whole) as.numeric(unlist(whole))[match(name, column_names(whole))]
    values[is_numbers] <- vapply(wholes[is_numbers], value_in, 0)
    columns <- c(columns, structure(list(values, own$mcse[rows]), names = paste0(name, c("", "_mcse"))))
  }
  names(columns) <- apart_from(as.character(names(columns)), taken)
  if (any(!is_numbers & !vapply(wholes, is.null, NA))) columns$SUMMARISE <- I(wholes)
  columns
}

# The failures have been told already, in SimDesign's terms.
tell_of_summary <- function(said) {
  lines <- strsplit(said, "(?<=\n)", perl = TRUE)[[1L]]
  lines <- sub("Fewer 'resamples' under 'summary' in the study", "Fewer boot_draws", lines, fixed = TRUE)
  show_text(paste(grep("summar", lines, value = TRUE), collapse = ""))
}

# The program hands back only finite numbers. For anything else, summarise is called once more here.
whole_summaries <- function(study, composed, labels, is_wanted) {
  wholes <- vector("list", length(labels))
  if (!any(is_wanted)) return(wholes)

  kept <- saved(study)
  scenarios <- if (is.null(composed$scenario$grid)) list(list()) else rows_as_given(composed$scenario)
  surroundings <- surroundings_now()
  on.exit(restore_surroundings(surroundings))
  suppressPackageStartupMessages(set_up_here(composed$known))
  summarise <- entry_points(composed$scripts[[summary_script]]$entries)$summarise
  for (row in which(is_wanted)) {
    is_own <- kept$scenario == labels[row]
    given <- list(results = NULL, scenario = scenarios[[row]], saved = unclass(kept$object)[is_own])
    if ("fixed" %in% names(formals(summarise))) {
      given["fixed"] <- list(unpacked_call(study, labels[row], simdesign_label, kept$replication[is_own][1L])$arguments$fixed)
    }
    set.seed(composed$document$seed)
    wholes[row] <- list(attr(do.call(summarise, given, quote = TRUE), "whole"))
  }
  wholes
}
