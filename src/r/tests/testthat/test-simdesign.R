run_design <- function(...) quietly(run_simdesign(..., out = tempfile(), boot_draws = 200))

test_that("a design comes back with its summaries, their errors and the counts", {
  needs_program()
  design <- data.frame(N = c(30L, 5L, 10L), kind = factor(c("b", "a", "b"), c("b", "a")), note = c("x", NA, "y"))
  design$weights <- list(1:2, c(0.5, 0.25), 1:2)
  expected <- design
  functions <- in_session(list(
    prepare = function(condition, fixed_objects) c(fixed_objects, list(shift = condition$N * 100)),
    generate = function(condition, fixed_objects) {
      Attach(condition)
      stopifnot(is.integer(N), is.factor(kind), length(weights) == 2L, is.character(note))
      rnorm(N, fixed_objects$shift, fixed_objects$sd)
    },
    analyse = list(
      mean = function(condition, dat, fixed_objects) {
        if (condition$N == 5 && runif(1) < 0.3) stop("no convergence")
        c(est = mean(dat))
      },
      large = function(condition, dat) {
        AnalyseIf(N > 10, condition)
        warning("slow")
        c(id = condition$ID)
      }
    ),
    summarise = function(condition, results, fixed_objects) {
      c(bias = mean(results$mean.est) - fixed_objects$shift, columns = ncol(results), odd = if (condition$N == 10) Inf else 1)
    }
  ))
  expect_warning(
    result <- do.call(run_design, c(list(design, 100, fixed_objects = list(sd = 2)), functions)),
    "SimDesign would draw their data again"
  )
  expect_identical(result[1:4], expected)
  expect_identical(result$columns, c(2, 1, 1))
  expect_identical(result$odd, c(1, 1, Inf))
  expect_identical(result$REPLICATIONS + result$ERRORS, rep(100L, 3L))
  expect_identical(result$ERRORS > 0L, c(FALSE, TRUE, FALSE))
  expect_identical(result$WARNINGS, c(100L, 0L, 0L))

  means <- estimates(result)
  means <- means[means$target == "mean.est", ]
  by_condition <- split(means$estimate - 100 * means$N, factor(means$N, design$N))
  expect_equal(result$bias, unname(sapply(by_condition, mean)))

  # 200 resamples give an SE to within about 5%.
  expect_lt(max(abs(result$bias_mcse / sapply(by_condition, function(x) sd(x) / sqrt(length(x))) - 1)), 0.2)
})

test_that("lists pass through analyse and summarise, and generate may be left out", {
  needs_program()
  result <- run_design(
    data.frame(size = c(2, 3, 2)), 4,
    analyse = function(condition, dat, fixed_objects) list(square = diag(condition$size), draw = runif(1)),
    summarise = function(condition, results, fixed_objects) list(total = Reduce(`+`, lapply(results, `[[`, "square")))
  )
  expect_identical(unclass(result$SUMMARISE), lapply(c(2, 3, 2), function(size) list(total = 4 * diag(size))))
  expect_length(unique(vapply(saved(result)$object, function(kept) kept[[1L]]$draw, 0)), 12L)
})

test_that("without summarise there is a row for each replication, and unused arguments get a note", {
  needs_program()
  said <- capture_messages(result <- run_simdesign(
    data.frame(N = 2:3), 2, function(condition, fixed_objects) seq_len(condition$N),
    function(condition, dat, fixed_objects) data.frame(total = sum(dat), word = "a"),
    out = tempfile(), parallel = TRUE, control = list(print_RAM = FALSE)
  ))
  expect_equal(result, data.frame(N = c(2L, 2L, 3L, 3L), total = c(3L, 3L, 6L, 6L), word = "a"), ignore_attr = "study")
  expect_match(said, "passed over: parallel, control$print_RAM", fixed = TRUE, all = FALSE)
})

test_that("one summary without a name is called value, and the session is not told of the folder's scripts", {
  needs_program()
  said <- capture_messages(result <- run_simdesign(
    data.frame(N = c(2, 0)), 3,
    analyse = function(condition, dat, fixed_objects) 1 / condition$N,
    summarise = function(condition, results, fixed_objects) mean(results),
    out = tempfile(), boot_draws = 10
  ))
  expect_identical(result$value, c(0.5, Inf))
  expect_false(any(grepl(summary_script, said, fixed = TRUE)))
})

test_that("too few bootstrap draws are raised, and what is no count is refused by its own name", {
  expect_message(expect_equal(enough_draws(19), 20), "boot_draws is raised to 20")
  for (kept in list(NULL, 0, 20, 1000L)) expect_identical(expect_silent(enough_draws(kept)), kept)
  for (bad in list(-1, 20.5, NA_real_, Inf, "100", c(20, 30))) expect_error(enough_draws(bad), "boot_draws must be")
})

test_that("results are gathered by name, whatever their order or type", {
  expect_identical(gathered(list(c(a = 1, b = 2), c(b = 3, a = 4))), data.frame(a = c(1, 4), b = c(2, 3)))
  expect_identical(gathered(list(c(a = 1), c(a = 2, b = 3))), data.frame(a = c(1, 2), b = c(NA, 3)))
  expect_identical(gathered(list(c(TRUE, FALSE), c(TRUE, TRUE))), data.frame(V1 = TRUE, V2 = c(FALSE, TRUE)))
  expect_identical(gathered(list(1, 2)), c(1, 2))
  expect_identical(gathered(list(cars, cars)), list(cars, cars))
})

test_that("NA and NaN are errors unless they are allowed", {
  expect_error(check_complete(c(a = 1, b = NA), list(allow_na = FALSE, allow_nan = TRUE)), "NA or NaN for b")
  expect_error(check_complete(c(a = NaN), list(allow_na = TRUE, allow_nan = FALSE)), "NA or NaN for a")
  expect_null(check_complete(c(a = NaN, b = NA), list(allow_na = TRUE, allow_nan = TRUE)))
})
