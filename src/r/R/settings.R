# The session's options and collation. An option travels if the code names it, if compiled code reads it, or once a worker has
# asked for it and found it different.

# Those that compiled code reads, or that matter only to rare data, with their defaults.
deciding_options <- list(
  contrasts = c(unordered = "contr.treatment", ordered = "contr.poly"), na.action = "na.omit", ts.eps = 1e-5,
  matprod = "default", expressions = 5000L, survey.lonely.psu = "fail", survey.adjust.domain.lonely = FALSE,
  survey.ultimate.cluster = FALSE, survey.replicates.mse = FALSE, lmerControl = NULL, glmerControl = NULL
)

# They matter only to code that turns numbers into text.
printing_options <- list(digits = 7L, scipen = 0, OutDec = ".")
printing_functions <- c("format", "formatC", "prettyNum", "paste", "paste0", "as.character", "toString", "capture.output")

# They tell of the console, the editor or the machine.
options_of_session <- paste0(
  "^(digits|scipen|OutDec|warn|error|width|prompt|continue|echo|verbose|max\\.print|nwarnings|useFancyQuotes|encoding|timeout|",
  "repos|mc\\.cores|Ncpus|cores|defaultPackages|HTTPUserAgent|bitmapType|papersize|browser|pager|editor|device)$|",
  "^(keep\\.|show|warn[A-Zi]|deparse\\.|download\\.|install\\.|help|cli[._]|crayon\\.|rlang|lifecycle|pillar\\.|testthat|knitr|",
  "menu\\.|rmarkdown|rstudio|jupyter|repr\\.|vsc\\.|renv\\.|usethis\\.|devtools\\.|future\\.|parallelly\\.)"
)

changed_among <- function(names, defaults) {
  is_changed <- function(name) {
    value <- getOption(name)
    !is.null(value) && !isTRUE(all.equal(value, defaults[[name]], check.names = FALSE))
  }
  as.character(Filter(is_changed, names))
}

# With `has_differed`, all goes along that may be why a worker got another result than the session.
options_of <- function(needs, learnt, has_differed) {
  prints <- has_differed || any(printing_functions %in% needs$mentioned)
  named <- c(needs$options, if ("options" %in% needs$mentioned) intersect(needs$words, names(option_digests())))
  names <- c(names(deciding_options), named, if (prints) names(printing_options))
  names <- c(changed_among(names, c(deciding_options, printing_options)), learnt, if (getOption("warn") >= 2L) "warn")
  sapply(sorted(names), getOption, simplify = FALSE)
}

sorts_by_code <- function() identical(sort(c("a", "B")), c("B", "a"))

has_unsent_settings <- function() sorts_by_code() || length(changed_among(names(printing_options), printing_options)) > 0L

collation_line <- function(has_differed) if (has_differed && sorts_by_code()) "Sys.setlocale(\"LC_COLLATE\", \"C\")"

# Of those that a worker compares with its own when a call reads one.
option_digests <- function() {
  all <- options()
  watched <- all[!grepl(options_of_session, names(all)) & !names(all) %in% names(deciding_options)]
  is_lasting <- function(value) is_data(value) && !(is.character(value) && any(grepl(tempdir(), value, fixed = TRUE)))
  lapply(Filter(is_lasting, watched), digest_of)
}
