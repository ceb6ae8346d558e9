study_code <- function(helper = "function(x) mean(x, trim = 0.2)", out = "results") {
  c(
    "spread <- 1 / 3",
    "project <- getwd()",
    paste("trimmed_mean <-", helper),
    "generate <- function(n) list(data = rnorm(n, sd = spread), truth = list(mu = 0))",
    "slowly <- function(data) {",
    "  if (file.exists(file.path(project, 'slow'))) Sys.sleep(0.4)",
    "  list(mu = median(sample(data, replace = TRUE)))",
    "}",
    "methods <- list(resampled = slowly, trimmed = function(data) list(mu = trimmed_mean(data)))",
    sprintf("simgrid::run_study(generate, methods, list(n = c(10, 30)), 25, seed = 7, out = '%s', workers = 2)", out)
  )
}

exported <- function(results) ask_program(c("export", results, "--table", "estimates"))

start_slowly <- function(folder, out) {
  file.create(file.path(folder, "slow"))
  session <- start_r(study_code(out = out), folder)
  said <- ""
  while (!grepl("[1-9][0-9]*/100 fits", said) && session$is_alive()) {
    session$poll_io(100L)
    said <- paste0(said, session$read_output())
  }
  session
}

test_that("a study has the same bytes through the package, on the command line, and after an interrupt and a kill", {
  needs_program()
  skip_on_os("windows")
  folder <- tempfile()
  in_new_r(study_code(), folder)
  expected <- exported(file.path(folder, "results"))
  expect_length(strsplit(expected, "\n")[[1L]], 101L)

  ask_program(c("run", study_path(file.path(folder, "results"), "study.yaml"), "--out", file.path(folder, "by hand")))
  expect_identical(exported(file.path(folder, "by hand")), expected)

  interrupted <- start_slowly(folder, "broken")
  interrupted$interrupt()
  expect_match(interrupted$read_all_output(), "Interrupted with")
  killed <- start_slowly(folder, "broken")
  killed$kill_tree()
  killed$wait()
  unlink(file.path(folder, "slow"))
  expect_match(in_new_r(study_code(out = "broken"), folder), "\n[1-9][0-9]* done, 0 failed, [1-9][0-9]* new, 0 outdated")
  expect_identical(exported(file.path(folder, "broken")), expected)

  respaced <- study_code("function(x)   mean(x,\n trim=0.2) # a fifth")
  expect_match(in_new_r(c("unrelated <- runif(1)", respaced), folder), "100 done, 0 failed, 0 new, 0 outdated")
  expect_match(in_new_r(study_code("function(x) mean(x, trim = 0.1)"), folder), "50 done, 0 failed, 0 new, 50 outdated")
})

test_that("grids, parameters and built-in models give typed tables, and fits replay in the session", {
  needs_program()
  shifts <- list(none = function(x) x, up = function(x) x + 100)
  noisy <- function(data, weights, k, n) {
    if (n == 8 && k == 2) stop("too few")
    list(level = sum(data$y[1:2] * weights) * k + runif(1), saved = list(n = n))
  }
  study <- quietly(run_study(
    generate = function(n, shift, label) {
      list(data = data.frame(x = rnorm(n), y = shift(rnorm(n))), truth = list(level = shift(0)))
    },
    methods = list(noisy = list(fit = noisy, weights = c(0.5, 0.5), grid = list(k = 1:2)), "ols"),
    grid = list(n = c(20L, 8L), shift = shifts, label = "1: \"é\""), replications = 3, out = tempfile(),
    summarise = function(results) c(rows = nrow(results)), keep_going = TRUE
  ))
  found <- estimates(study)
  levels <- found[found$method == "noisy[k=1]", ]
  expect_identical(levels$n, rep(c(20L, 8L), each = 6L))
  expect_identical(levels$truth, rep(c(0, 100, 0, 100), each = 3L))
  expect_identical(unique(found$label), "1: \"é\"")
  expect_identical(sum(fits(study)$status == "failed"), 6L)
  expect_identical(saved(study)$object[[1L]], list(n = 20L))
  expect_true("ols" %in% metrics(study)$method)
  measures <- quietly(summary(study))
  expect_equal(measures$value[measures$method == "noisy[k=1]" & measures$metric == "mean"][1L], mean(levels$estimate[1:3]))
  expect_true(all(measures$value[measures$metric == "rows" & measures$failed == 0L] == 3))
  expect_match(readLines(quietly(report(study)), 1L), "doctype html", ignore.case = TRUE)

  set.seed(1)
  state <- .Random.seed
  scenario <- list(n = 20, shift = "up")
  expect_identical(replay(study, scenario, "noisy[k=1]", 2)$level, levels$estimate[5L])
  expect_identical(replay(read_study(study$folder), scenario, "noisy[k=1]", 2)$level, levels$estimate[5L])
  shifted <- function(data, shift, weights) shift(weights)
  expect_identical(replay(study$folder, scenario, "noisy[k=1]", 2, fit = shifted), c(100.5, 100.5))
  expect_error(replay(study, list(n = 8, shift = "up"), "noisy[k=2]", 1), "too few")
  expect_identical(.Random.seed, state)

  long <- as_rsimsum(study, "level")
  expect_identical(attr(long, "by"), c("n", "shift", "label"))
  expect_identical(long$b[long$method == "noisy[k=1]"], levels$estimate)
  expect_identical(is.na(long$b[long$method == "noisy[k=2]"]), rep(c(FALSE, TRUE), each = 6L))
})

test_that("mistakes are told in the words of the call", {
  needs_program()
  generate <- function(n) list(data = rnorm(n), truth = list(mu = 0))
  methods <- list(mean = function(data) list(mu = mean(data)))
  run <- function(...) quietly(run_study(..., out = tempfile()))
  expect_error(run(generate, methods, list(N = 5)), "nothing gives its argument 'n'; did you mean 'N'", class = "simgrid_error")
  expect_error(run(generate, methods, list(n = 5, sd = 1:2)), "No function takes 'sd'")
  expect_error(run(generate, list(a = list(methods$mean, trim = 1)), list(n = 5)), "does not take 'trim'")
  expect_error(run(generate, methods, list(n = 5), replications = -1), "^replications: ")
  expect_error(run(generate, list(a = "osl"), list(n = 5)), "^methods\\$a\\$model: .*ols")
  expect_error(run("linear"), "needs the argument 'methods'")
  expect_error(run(generate, list(a = function(data, N) N), list(n = 5)), "^methods\\$a: nothing gives the argument 'N'") # nolint
  by_name <- function(error) switch(error, t = 1, normal = 2)
  expect_error(run(by_name, methods, expand.grid(error = c("normal", "t"))), "'error' is a factor, so switch")
  expect_error(read_study(tempdir()), class = "simgrid_error")
})

test_that("a missing program gives a message that says how to get it", {
  said <- in_new_r(
    "cat(tryCatch(simgrid::run_study(identity, list()), error = conditionMessage))", tempfile(), c(SIMGRID_PROGRAM = "/no/such")
  )
  expect_match(said, "SIMGRID_PROGRAM is /no/such.*install.packages")
})

test_that("depends expands folders and globs as a study file does", {
  needs_program()
  folder <- tempfile()
  for (name in c("a.txt", "b c/d.txt", "a.txt~", ".Renviron", "old/ledger.sqlite", "e.csv")) {
    write_bytes(file.path(folder, "lib", name), raw())
  }
  home <- setwd(folder)
  on.exit(setwd(home))
  expect_identical(files_of("lib", "depends"), c("lib/a.txt", "lib/b c/d.txt", "lib/e.csv"))
  expect_identical(files_of(c("lib/**/*.txt", "./lib/.Renviron"), "depends"), c("lib/.Renviron", "lib/a.txt", "lib/b c/d.txt"))
  expect_error(files_of("lib/*.R", "depends"), "depends: 'lib/.*R' matches no file")
})
