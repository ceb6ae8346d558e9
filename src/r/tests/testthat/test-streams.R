functions <- c(
  "prepare <- function(scale) runif(1)",
  "generate <- function(n, scale, beta, arm, skewed, fixed) {",
  "  list(data = 1 * rexp(n) * scale + sum(beta) + arm$shift + skewed, truth = list(population = fixed))",
  "}",
  "fit <- function(data, weights, truth) {",
  "  list(first = data[1], boot = sum(sample(data, 2) * weights), population = truth$population)",
  "}"
)

run_functions <- function(code, out) {
  scope <- new.env(parent = globalenv())
  eval(parse(text = code), scope)
  quietly(run_study(
    scope$generate, list(m = list(fit = scope$fit, grid = list(weights = list(c(1, 0), c(0.5, 0.5))))),
    grid = list(n = c(3, 4), arm = list(low = list(shift = 0), high = list(shift = 10))),
    params = list(scale = 2, beta = c(1, 2), skewed = TRUE), prepare = scope$prepare, replications = 2, seed = 5, out = out
  ))
}

test_that("the same functions give the same numbers from a script file and from the package, and always have", {
  needs_program()
  folder <- tempfile()
  dir.create(folder)
  writeLines(functions, file.path(folder, "all.R"))
  writeLines(c(
    "name: file", "seed: 5", "replications: 2",
    "data: { script: all.R, scale: 2, beta: [1, 2], skewed: true }",
    "grid: { n: [3, 4], arm: { a: { shift: 0 }, b: { shift: 10 } } }",
    "methods: { other: { script: all.R, grid: { weights: [[1, 0], [0.5, 0.5]] } } }"
  ), file.path(folder, "study.yaml"))
  ask_program(c("run", file.path(folder, "study.yaml"), "--out", file.path(folder, "file")))

  found <- estimates(run_functions(functions, file.path(folder, "session")))
  expect_identical(found$estimate, estimates(file.path(folder, "file"))$estimate)
  expect_length(unique(found$estimate[found$target == "population"]), 1L)

  # Never change these: users have published what the streams gave.
  expect_equal(found$estimate[1:3], c(4.00716547947377, 4.267872313968837, 0.21196337812580168), tolerance = 1e-12)
})

test_that("an edit keeps the draws, and a study stays on its revision", {
  needs_program()
  out <- tempfile()
  before <- run_functions(functions, out)
  expected <- estimates(before)
  checked <- run_functions(append(functions, "  stopifnot(n > 0)", 2L), out)
  expect_false(identical(fits(checked)$seconds, fits(before)$seconds))
  expect_identical(estimates(checked), expected)

  doubled <- run_functions(sub("1 * rexp", "2 * rexp", functions, fixed = TRUE), out)
  noise <- function(study) with(subset(estimates(study), target == "first" & arm == "low"), estimate - 4)
  expect_equal(noise(doubled), 2 * noise(before))
  expect_identical(estimates(before), expected)
  expect_identical(estimates(read_study(out, revision = 1)), expected)
  expect_identical(estimates(read_study(out)), estimates(doubled))
  expect_identical(replay(read_study(out, 1), list(n = 3, arm = "low"), "m[weights=c(1, 0)]", 1)$first, expected$estimate[1L])
  expect_identical(revisions(before)$changes, c("", rep("data-generator.R was edited", 2L)))
  expect_identical(basename(quietly(report(before))), "report-1.html")
  expect_error(read_study(out, revision = 4), "no revision 4")

  unlink(out, recursive = TRUE)
  quietly(run_study("linear", "ols", out = out))
  expect_error(estimates(before), "no longer has revision")
})

test_that("a level that is a function enters by its name, and no captured value enters", {
  needs_program()
  draws <- function(shapes, offset) {
    generate <- function(shape) runif(1) + 0 * shape(offset)
    found <- estimates(quietly(run_study(generate, function(data) list(u = data), list(shape = shapes), out = tempfile())))
    structure(found$estimate, names = found$shape)
  }
  first <- draws(list(a = sin, b = cos), 1)
  second <- draws(list(c = sin, b = function(x) x^2, a = exp), 2)
  expect_identical(second[c("a", "b")], first)
  expect_length(unique(second), 3L)
})

test_that("equal levels draw by their names, in whatever order they stand", {
  needs_program()
  draws <- function(arms) {
    study <- quietly(run_study(function(arm) runif(1), function(data) list(u = data), list(arm = arms), out = tempfile()))
    found <- estimates(study)
    structure(found$estimate, names = found$arm)
  }
  first <- draws(list(a = 1, b = 1))
  expect_identical(draws(list(b = 1, a = 1))[c("a", "b")], first)
  expect_length(unique(first), 2L)
})

test_that("an error of a study that is given to a reader keeps its words", {
  needs_program()
  expect_error(estimates(run_study("linear", list())), "^methods must be a list")
})
