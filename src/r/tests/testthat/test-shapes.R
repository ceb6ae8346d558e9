run <- function(...) quietly(run_study(..., out = tempfile()))

test_that("one function may do a whole replication", {
  needs_program()
  single_run <- function(n, effect) list(mu = mean(rnorm(n, effect)), truth = list(mu = effect))
  study <- run(single_run, grid = list(n = 400, effect = c(0, 5)), replications = 2)
  found <- estimates(study)
  expect_identical(found$truth, c(0, 0, 5, 5))
  expect_lt(max(abs(found$estimate - found$truth)), 0.25)
  for (opened in list(study, study$folder)) {
    expect_identical(replay(opened, list(effect = 5), replication = 2), list(mu = found$estimate[4L], truth = list(mu = 5)))
  }
  expect_error(run(function() c(set.seed(1), u = runif(1)), replications = 40), "identical data.*set.seed")
})

test_that("a method may name the parts of the data, and take factors through its dots", {
  needs_program()
  methods <- list(
    parts = function(y, x, w = 0, n) sum(y - x) + w[1L] + n,
    beside = function(data, y) length(data) + y[1L],
    list = list(fit = function(d, settings) d$x[1L] + settings$k, k = 5),
    dots = function(data, nboot = 100, ...) nboot + list(...)$n
  )
  found <- estimates(run(function(n) list(x = c(1, 2), y = c(10, 20), w = 1000), methods, list(n = 3)))
  expect_identical(found$estimate, c(1030, 13, 6, 103))
  expect_identical(estimates(run(function() list(1, 5), function(a, b) b - a))$estimate, 4)
})

test_that("replications may be a column of the design", {
  needs_program()
  counts <- function(...) as.vector(table(fits(run(function(n) c(u = runif(1)), ...))$n))
  expect_identical(counts(grid = data.frame(n = 1:2, replications = c(3, 1))), c(3L, 1L))
  expect_identical(counts(grid = data.frame(n = 1:2, reps = 2:3), replications = "reps"), 2:3)
  expect_error(counts(grid = data.frame(n = 1:2, replications = 2), replications = 5), "also a column")
  design <- data.frame(N = 1:2)
  result <- quietly(run_simdesign(design, c(2, 4), analyse = function(condition) c(u = runif(1)), out = tempfile()))
  expect_identical(result$N, rep(1:2, c(2L, 4L)))
})

test_that("a design of a hundred thousand rows runs", {
  needs_program()
  design <- expand.grid(a = 1:100, b = 1:100 / 7, c = letters[1:10])
  found <- estimates(run(function(a, b, c) c(v = a + b + as.integer(c)), grid = design, only = list(a = 100, c = "j")))
  expect_identical(found$estimate, 100L + 1:100 / 7 + 10L)
})

test_that("a data set can be had again, and a generator replayed", {
  needs_program()
  generate <- function(n) if (n == 2) stop("too few") else list(data = rnorm(n), truth = list(mu = 0))
  study <- run(generate, function(data) data[1L], list(n = 2:3), 2)
  data <- data_set(study, list(n = 3), 2)
  expect_identical(data[1L], estimates(study)$estimate[2L])
  expect_identical(replay(study, list(n = 3), replication = 2, generate = TRUE)$data, data)
  expect_identical(replay(study$folder, list(n = 3), replication = 2, generate = function(n) -rnorm(n)), -data)
  expect_error(replay(study, list(n = 2), replication = 1), "too few")

  built_in <- run("linear", function(data) c(total = sum(data$y)))
  expect_equal(sum(data_set(built_in)$y), estimates(built_in)$estimate)
})

test_that("two sessions on one folder never get each other's results", {
  needs_program()
  folder <- tempfile()
  code <- "cat('got', simgrid::estimates(simgrid::run_study(function() c(v = %d), out = 'out', replications = 9))$estimate[1])"
  sessions <- lapply(1:2, function(shift) start_r(sprintf(code, shift), folder))
  said <- vapply(sessions, function(session) session$read_all_output(), "")
  has_ended <- grepl("got", said)
  expect_true(any(has_ended))
  expect_identical(endsWith(said, paste("got", 1:2)), has_ended)
})

test_that("a level that is a date can be excluded and chosen", {
  needs_program()
  days <- as.Date("2020-01-01") + 0:2
  study <- run(function(day) c(v = as.numeric(day)), grid = list(day = days), exclude = list(day = days[2L]),
               only = list(day = days[2:3]))
  expect_identical(estimates(study)$estimate, as.numeric(days[3L]))
})
