# Each argument of run_study has an expectation here that fails if the argument is ignored.

run <- function(..., out = tempfile()) quietly(run_study(..., out = out))
uniform <- function(...) runif(1)
as_it_is <- function(data) list(u = data)

test_that("every argument is named in this file", {
  text <- paste(readLines(test_path("test-arguments.R")), collapse = " ")
  for (name in names(formals(run_study))) expect_match(text, paste0("[( ]", name, " = "))
})

test_that("the arguments that describe a study reach it", {
  needs_program()
  in_new_folder()
  write_bytes("sent.txt", raw())
  in_session(unnamed <- 1)
  study <- run(
    generate = function(a, b, shift, fixed) list(data = runif(1) + shift + fixed, truth = list(u = 110)),
    methods = list(m = function(data, level) {
      has_all <- c("package:splines" %in% search(), identical(getOption("made.by"), "setup"))
      list(u = list(estimate = data, lower = 105, upper = 115), level = level, has_all = sum(has_all))
    }),
    grid = list(a = 1:2, b = 1:3), replications = 2, out = "chosen", prepare = function() 100, params = list(shift = 10),
    summarise = function(results) c(rows = nrow(results)), depends = "sent.txt", globals = "unnamed", packages = "splines",
    common = "a", exclude = list(b = 3), level = 0.8, null_value = c(u = 110), only = list(b = 2:3),
    setup = function() options(made.by = "setup")
  )
  found <- split(estimates(study), estimates(study)$target)
  expect_identical(found$u[c("a", "b", "replication")], data.frame(a = rep(1:2, each = 2L), b = 2L, replication = 1:2),
                   ignore_attr = TRUE)
  expect_identical(floor(found$u$estimate), rep(110, 4L))
  expect_identical(found$u$estimate[1:2], found$u$estimate[3:4])
  expect_identical(unique(found$level$estimate), 0.8)
  expect_identical(unique(found$has_all$estimate), 2)
  expect_identical(unique(quietly(summary(study, metric = "rows"))$value), 2)
  expect_identical(unique(quietly(summary(study, target = "u", metric = "power"))$value), 0)
  expect_true(file.exists("chosen/study/sent.txt"))
  expect_true("unnamed <- 1" %in% readLines("chosen/study/method-m.R"))
})

test_that("seed, keep and timeout reach it", {
  needs_program()
  expect_false(identical(estimates(run(uniform, as_it_is, seed = 2)), estimates(run(uniform, as_it_is))))
  expect_identical(nrow(estimates(run(uniform, function(data) list(u = 1:1001), keep = "all"))), 1001L)
  expect_identical(fits(run(uniform, function(data) Sys.sleep(60), timeout = 0.2))$status, "timeout")
})

test_that("the arguments that steer a run reach it", {
  needs_program()
  flag <- tempfile()
  out <- tempfile()
  failing <- function(data) if (file.exists(flag)) list(u = file.exists(paste0(flag, 2))) else stop("not yet")
  statuses <- function(...) fits(run(uniform, failing, replications = 25, out = out, ...))$status
  expect_identical(statuses(keep_going = TRUE), rep("failed", 25L))
  file.create(flag)
  expect_identical(statuses(retry_failed = TRUE), rep("ok", 25L))
  file.create(paste0(flag, 2))
  expect_identical(statuses(check = FALSE), rep("ok", 25L))
  statuses(recompute_versions = TRUE)
  expect_identical(unique(estimates(out)$estimate), 1)

  expect_error(run(uniform, as_it_is, workers = 1e6), "workers")
  slowly <- function(data) list(u = c(data, Sys.sleep(0.2)))
  said <- capture_messages(run_study(uniform, slowly, replications = 4, out = tempfile(), progress = "bar"))
  expect_match(said, "\r", all = FALSE)
})

test_that("the options of a cluster reach the program", {
  needs_program()
  ticket <- tempfile("it's a ticket")
  expect_identical(nrow(fits(run("linear", "ols", replications = 3, listen = "127.0.0.1", ticket = ticket, workers = 1))), 3L)
  expect_match(jsonlite::read_json(ticket)$address, "^127.0.0.1:")
  expect_error(run("linear", "ols", slurm = 2, sbatch = c("--time=1", "--array=1-4")), "leave out '--array=1-4'")
})

test_that("response and outer reach it", {
  needs_program()
  average <- function(data, holdout) list(prediction = rep(mean(data$mpg), nrow(holdout)))
  found <- estimates(run(mtcars, average, response = "mpg", outer = 2))
  expect_identical(found$truth, mtcars[found$element, "mpg"])
  expect_identical(found$replication, rep(1:2, each = 16L))
})
