needs_program <- function() skip_if_not(has_program(), "the simgrid program is not installed")

# Evaluates the code as a user's script, and takes its names out of the session when the test ends.
in_session <- function(code, test = parent.frame()) {
  before <- names(globalenv())
  attached <- search()
  clean_up <- function() {
    rm(list = setdiff(names(globalenv()), before), envir = globalenv())
    for (name in setdiff(search(), attached)) detach(name, character.only = TRUE)
  }
  do.call(on.exit, list(as.call(list(clean_up)), add = TRUE, after = FALSE), envir = test)
  code <- substitute(code)
  suppressPackageStartupMessages(eval(if (is.character(code)) parse(text = code, keep.source = TRUE) else code, globalenv()))
}

packed <- function(fun, ...) script_of("the method", list(fit = fun), list(...))

# Makes the calls in an R that has nothing but the functions' scripts.
elsewhere <- function(functions, ...) {
  folder <- tempfile()
  for (name in names(functions)) {
    script <- packed(functions[[name]], ...)
    files <- c(list(script.R = charToRaw(script$text)), script$stored)
    for (file in names(files)) write_bytes(file.path(folder, name, file), files[[file]])
  }
  code <- c(
    "local({",
    "  values <- list()",
    "  for (name in list.files()) {",
    "    rm(list = names(globalenv()), envir = globalenv())",
    "    setwd(name)",
    "    source('script.R', encoding = 'UTF-8')",
    "    values[name] <- list(tryCatch(.simgrid$fit(), error = conditionMessage))",
    "    setwd('..')",
    "  }",
    "  saveRDS(values, 'values.rds')",
    "})"
  )
  in_new_r(code, folder)
  readRDS(file.path(folder, "values.rds"))[names(functions)]
}

expect_travels <- function(functions, ...) {
  expect_identical(elsewhere(functions, ...), lapply(functions, function(fun) fun()))
}

start_r <- function(code, folder, variables = NULL) {
  script <- tempfile(fileext = ".R")
  writeLines(code, script)
  dir.create(folder, showWarnings = FALSE)
  processx::process$new(
    file.path(R.home("bin"), "Rscript"), c("--vanilla", script),
    wd = folder, stdout = "|", stderr = "2>&1", env = c(program_variables(), variables)
  )
}

# Returns what it printed.
in_new_r <- function(code, folder, variables = NULL) {
  process <- start_r(code, folder, variables)
  said <- process$read_all_output()
  process$wait()
  if (process$get_exit_status() != 0L) stop(said)
  said
}

quietly <- function(work) suppressMessages(work)

# Runs the test in a new working directory.
in_new_folder <- function(test = parent.frame()) {
  folder <- tempfile()
  dir.create(folder)
  do.call(on.exit, list(call("setwd", setwd(folder)), add = TRUE, after = FALSE), envir = test)
}

# The estimates of methods that ignore their data, by label.
values_of <- function(methods, ..., out = tempfile()) {
  found <- estimates(quietly(run_study(function() 0, methods, ..., out = out, workers = 1)))
  structure(found$estimate, names = found$method)
}
