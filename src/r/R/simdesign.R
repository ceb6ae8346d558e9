# These only steer the calls, so a study needs no SimDesign for them.
steering_functions <- function() list(Attach = attach_parts, AnalyseIf = skip_unless, GenerateIf = skip_unless)

simdesign_measures <- c(
  "bias", "RMSE", "EDR", "ECR", "MAE", "IRMSE", "RE", "RD", "RAB", "RSE", "MSRSE", "CC", "colVars", "colSDs"
)
used_controls <- c("allow_na", "allow_nan", "warnings_as_errors", "include_replication_index", "include_reps")
simdesign_label <- "analyse"

#' Run a study that was written for SimDesign
#'
#' Takes the design and the functions of `SimDesign::runSimulation()` as they are, and runs them as [run_study()] does: on all
#' cores, keeping every finished replication in the folder `out`.
#'
#' After an error SimDesign draws the data again. SimGrid does not: the replication is counted in `ERRORS` and left out, and
#' `REPLICATIONS` is the number that were summarised. The random draws differ from SimDesign's, so the numbers agree within
#' their Monte Carlo errors.
#'
#' @param design A data frame with a row for each condition.
#' @param replications The number of replications of each condition, a number for each, or the name of a column of those.
#' @param generate `Generate(condition, fixed_objects)`, or a list of those. It may be left out.
#' @param analyse `Analyse(condition, dat, fixed_objects)`, or a named list of those.
#' @param summarise `Summarise(condition, results, fixed_objects)`. It may be left out. `results` is a data frame with a row for
#'   each replication where `analyse` gives a vector, and otherwise a list. One number without a name gives a vector.
#' @param prepare `prepare(condition, fixed_objects)`, which runs once for a condition and returns its `fixed_objects`.
#' @param fixed_objects Anything that the functions share.
#' @param packages Packages to attach beside those whose functions are named.
#' @param out The results folder.
#' @param ... Arguments of [run_study()], such as `seed`, `workers` and `slurm`. Of SimDesign's, `ncores`, `boot_draws` and
#'   `filename` are used, and in `control` `allow_na`, `allow_nan`, `warnings_as_errors` and `include_reps`. All others are
#'   accepted with a note.
#' @return The design, with each summary and its bootstrap Monte Carlo standard error (`NAME_mcse`) beside it, and the counts
#'   `REPLICATIONS`, `ERRORS` and `WARNINGS`. A summary that is no row of numbers is in the list column `SUMMARISE`. Without
#'   `summarise`, a row for each replication; or, where `analyse` gives no vector, a list of each condition's results.
#'   [fits()], [estimates()], [report()] and [replay()] take the result as a study.
#' @examplesIf simgrid:::has_program()
#' run_simdesign(
#'   design = data.frame(N = c(10, 40)), replications = 100,
#'   generate = function(condition, fixed_objects) rexp(condition$N),
#'   analyse = function(condition, dat, fixed_objects) c(p = t.test(dat, mu = 1)$p.value),
#'   summarise = function(condition, results, fixed_objects) c(size = mean(results$p < 0.05)),
#'   out = tempfile()
#' )
#' @export
run_simdesign <- function(design, replications, generate = NULL, analyse, summarise = NULL, prepare = NULL,
                          fixed_objects = NULL, packages = NULL, out = "results/simdesign", ...) {
  find_program()
  design <- design_of(if (!missing(design)) design)
  given <- simdesign_arguments(list(...))
  own <- own_functions(list(prepare = prepare, generate = generate, analyse = analyse, summarise = summarise))
  known <- known_from(given$study$globals, packages, given$study$setup, parent.frame())
  read <- script_of("run_simdesign", own, known)
  known <- with_simdesign(known, read$unresolved)
  counted <- counted_design(design, if (!missing(replications)) replications, read$words)

  # A condition's number is part of its key only where it must be, so that rows can be added anywhere.
  conditions <- counted$design
  is_numbered <- anyDuplicated(conditions) > 0L || "ID" %in% read$words || (length(conditions) == 0L && nrow(design) > 1L)
  if (is_numbered && !"ID" %in% names(design)) conditions <- with_columns(conditions, list(ID = seq_len(nrow(design))), 0L)
  steps <- steps_of(own, conditions, fixed_objects, given$control)
  settings <- list(
    generate = steps$generate, methods = structure(list(steps$analyse), names = simdesign_label), prepare = steps$prepare,
    grid = if (length(conditions) > 0L) conditions, replications = counted$counts, out = out,
    summarise = if (!is.null(summarise)) Filter(Negate(is.null), list(summarise = steps$summarise, resamples = given$boot_draws))
  )
  if (isTRUE(given$control$warnings_as_errors)) known$options <- list(warn = 2L)
  composed <- compose_and_run(c(settings, given$study), known)

  study <- new_study(composed$folder, composed$revision, composed$scripts)
  total <- sum(rep_len(counted$counts, nrow(design)))
  result <- structure(simdesign_table(study, composed, design, total, !is.null(summarise)), study = study)
  if (!is.null(given$filename)) save_result(result, given$filename)
  result
}

design_of <- function(design) {
  if (is.null(design)) return(structure(list(), names = character(), class = "data.frame", row.names = 1L))
  if (!is.data.frame(design) || nrow(design) == 0L) refuse("design must be a data frame with a row for each condition")

  check_names(design, "design")
  classes <- intersect(class(design), c("tbl_df", "tbl", "data.frame"))
  structure(lapply(design, identity), class = classes, row.names = .set_row_names(nrow(design)))
}

with_columns <- function(frame, columns, after = length(frame)) {
  structure(append(as.list(frame), columns, after), class = class(frame), row.names = .set_row_names(nrow(frame)))
}

# The `design` without a column of replications, and the `counts`: one for all conditions, or one for each.
counted_design <- function(design, replications, words) {
  apart <- counts_apart(design, replications)
  counts <- apart$counts %||% replications
  if (!is.numeric(counts)) refuse("replications must be one number, or one for each row of the design")

  column <- setdiff(names(design), names(apart$grid))
  if (any(column %in% words)) {
    refuse("The column ", quoted(column), " counts replications, so a condition lacks it. Give the functions a copy of it")
  }
  kept <- structure(without(as.list(design), column), class = class(design), row.names = .set_row_names(nrow(design)))
  list(design = kept, counts = counts)
}

own_functions <- function(own) {
  own <- Filter(Negate(is.null), own)
  for (name in names(own)) {
    takes_list <- name %in% c("generate", "analyse")
    is_list <- takes_list && is.list(own[[name]]) && length(own[[name]]) > 0L && all(vapply(own[[name]], is.function, NA))
    if (!is_list && !is.function(own[[name]])) refuse(name, " must be a function", if (takes_list) " or a list of functions")
  }
  if (is.list(own$analyse)) check_names(own$analyse, "analyse")
  own
}

# Sorts them into those for run_study, and the few of SimDesign's that have a use.
simdesign_arguments <- function(given) {
  check_names(given, "the further arguments")
  passed_on <- c(
    "seed", "workers", "depends", "globals", "common", "timeout", "retry_failed", "keep_going", "recompute_versions",
    "slurm", "sbatch", "listen", "ticket", "setup", "check"
  )
  study <- given[intersect(names(given), c(passed_on, "progress"))]
  study$workers <- given[["workers"]] %||% if (is.null(given[["slurm"]])) given[["ncores"]]
  if (isFALSE(given[["verbose"]])) study$progress <- FALSE
  if (length(study$seed) > 1L || is.list(study$seed)) {
    message("Note: only the first seed is used. Each condition gets a stream of its own from it")
    study$seed <- abs(unlist(study$seed)[[1L]])
  }

  unused <- setdiff(names(given), c(names(study), "ncores", "verbose", "boot_draws", "filename", "control"))
  unused <- c(unused, sprintf("control$%s", setdiff(names(given[["control"]]), used_controls)))
  if (length(unused) > 0L) message("Note: these mean nothing here, and are passed over: ", paste(unused, collapse = ", "))
  boot_draws <- enough_draws(given[["boot_draws"]])
  list(study = study, control = given[["control"]], boot_draws = boot_draws, filename = given[["filename"]])
}

# SimDesign takes any number of draws, and the program none or at least this many.
fewest_draws <- 20L

enough_draws <- function(boot_draws) {
  if (is.null(boot_draws)) {
    return(NULL)
  }
  is_count <- is.numeric(boot_draws) && length(boot_draws) == 1L && isTRUE(boot_draws >= 0 && boot_draws %% 1 == 0)
  if (!is_count) refuse("boot_draws must be one whole number")
  if (boot_draws == 0 || boot_draws >= fewest_draws) {
    return(boot_draws)
  }
  message("Note: boot_draws is raised to ", fewest_draws, ", the fewest that give a Monte Carlo standard error")
  fewest_draws
}

# SimDesign's workers have its functions, whether or not the session attached it.
with_simdesign <- function(known, unresolved) {
  is_installed <- nzchar(system.file(package = "SimDesign"))
  measures <- intersect(unresolved, simdesign_measures)
  if (!is_installed && length(measures) > 0L) {
    refuse("The functions call ", quoted(measures), " of the package SimDesign, which is not installed. Install it")
  }

  exports <- if (is_installed) parseNamespaceFile("SimDesign", dirname(system.file(package = "SimDesign")))$exports
  needs_package <- any(unresolved %in% exports)
  if (needs_package) known$packages <- union("SimDesign", known$packages)
  if (!needs_package) known$supplied <- steering_functions()[intersect(names(steering_functions()), unresolved)]
  known
}

steps_of <- function(own, conditions, fixed_objects, control) {
  empty <- structure(lapply(conditions, `[`, 0L), class = class(conditions), row.names = integer())
  is_prepared <- !is.null(own$prepare)
  has_replication <- isTRUE(control$include_replication_index) || isTRUE(control$include_reps)
  setup_of <- function(name, ...) {
    list(
      own = own[[name]], design = empty, is_prepared = is_prepared, has_replication = has_replication,
      fixed_objects = if (name == "prepare" || !is_prepared) fixed_objects, ...
    )
  }
  allowed <- list(allow_na = isTRUE(control$allow_na), allow_nan = isTRUE(control$allow_nan))
  steps <- list(
    prepare = if (is_prepared) step_preparing(setup_of("prepare")),
    generate = if (is.null(own$generate)) generate_nothing else step_generating(setup_of("generate")),
    analyse = step_analysing(c(setup_of("analyse", has_data = !is.null(own$generate)), allowed)),
    summarise = step_summarising(setup_of("summarise"))
  )
  if (is_prepared) steps else lapply(steps, without_fixed)
}

generate_nothing <- function(params, replication) list(data = replication)

# The program refuses a function that takes `fixed` where nothing prepares it.
without_fixed <- function(step) {
  if (is.null(step) || !"fixed" %in% names(formals(step))) return(step)

  formals(step)$fixed <- NULL
  body(step) <- do.call(substitute, list(body(step), list(fixed = NULL)))
  step
}

# As SimDesign does, it writes over no file, but for one that this wrote.
save_result <- function(result, filename) {
  file <- paste0(sub("\\.rds$", "", filename), ".rds")
  is_foreign <- file.exists(file) && is.null(tryCatch(attr(readRDS(file), "study"), error = function(condition) NULL))
  if (is_foreign) return(warn("filename: ", file, " holds something else, and was left as it is. The result was not saved to it"))

  attr(result, "study")$scripts <- list()
  saveRDS(result, file)
}
