# Tuning, against glmnet and plain loops on the same folds.

run <- function(...) quietly(run_study(..., out = tempfile(), workers = 2))
over <- function(values, ...) list(tune = "grid", values = values, ...)

chosen <- function(study) {
  rows <- tuning(study)
  rows[rows$chosen & !duplicated(rows[c("method", "replication", "step")]), "candidate"]
}

test_that("a path gives the lambda.min and lambda.1se of cv.glmnet, and the two rules share their folds", {
  needs_program()
  lambdas <- exp(seq(0, -5, length.out = 40L))
  for (family in c("gaussian", "binomial", "poisson", "multinomial")) {
    generate <- function(family) {
      x <- matrix(rnorm(103L * 8L), 103L)
      y <- switch(family,
        gaussian = x[, 1L] + rnorm(103L), poisson = rpois(103L, exp(x[, 1L] / 2)),
        binomial = factor(ifelse(x[, 1L] + rnorm(103L) > 0, "ill", "well"), c("well", "ill")),
        multinomial = c("b", "c", "a")[findInterval(x[, 1L] + rnorm(103L), c(-0.5, 0.5)) + 1L]
      )
      list(x = x, y = y, fold = sample(rep_len(1:5, 103L)))
    }
    lasso <- function(data, holdout, lambda, family) {
      if (is.null(holdout)) return(list(lambda = lambda))

      model <- glmnet::glmnet(data$x, data$y, family, lambda = lambda)
      list(prediction = predict(model, holdout$x, s = lambda, type = "response"))
    }
    keys <- over(lambdas, path = TRUE, folds = "fold", score = "deviance", family = if (family == "poisson") family)
    study <- run(generate, list(
      min = list(fit = lasso, lambda = keys),
      one_se = list(fit = lasso, lambda = c(keys, rule = "one_se", simpler = "high"))
    ), params = list(family = family), replications = 3)
    expected <- vapply(1:3, function(replication) {
      data <- data_set(study, replication = replication)
      own <- glmnet::cv.glmnet(data$x, data$y, family = family, lambda = lambdas, foldid = data$fold)
      c(own$lambda.min, own$lambda.1se)
    }, c(0, 0))
    expect_equal(chosen(study), c(t(expected)))
    stored <- jsonlite::parse_json(processx::run(find_program(), c("status", study$folder, "--format", "json"))$stdout)$folds
    expect_identical(stored, 3L * (5L + 1L))
  }
})

test_that("a fold has the shape and the row names of the data", {
  needs_program()
  generate <- function(shape) {
    y <- as.numeric(1:12)
    cube <- array(y, c(12L, 1L, 1L))
    switch(shape,
      frame = data.frame(x = y, y, row.names = letters[y]),
      numbered = data.frame(x = y, y),
      table = data.table::data.table(x = y, y),
      matrix = cbind(x = y, y),
      list = list(x = Matrix::Matrix(cbind(y, 0), sparse = TRUE), y = y, beta = 1:2, more = list(cube = cube)),
      unnamed = list(cbind(y), y)
    )
  }
  fit <- function(data, holdout, shape, k) {
    if (is.null(holdout)) return(list(k = k))

    stopifnot(identical(class(data), class(holdout)), !"y" %in% c(names(holdout), colnames(holdout)))
    known <- switch(shape,
      frame = match(rownames(holdout), letters),
      numbered = as.numeric(rownames(holdout)),
      table = holdout[, z := x]$z, # nolint: object_usage_linter.
      matrix = holdout[, "x"],
      list = (holdout$x[, 1L] + holdout$more$cube[, 1L, 1L]) / holdout$beta[2L],
      unnamed = c(holdout[[1L]], holdout[[2L]])
    )
    list(prediction = known + k)
  }
  environment(fit) <- globalenv()
  shapes <- c("frame", "numbered", "table", "matrix", "list", "unnamed")
  study <- run(generate, list(m = list(fit = fit, k = over(c(0, 2), folds = 3))), grid = list(shape = shapes))
  expect_identical(tuning(study)$score, rep(c(0, 0, 0, 4, 4, 4), 6L))
})

test_that("the user's functions draw and score the folds of a survival response, and nothing leaks through an object", {
  needs_program()
  lung <- survival::lung[c("time", "status", "age", "sex")]
  data <- data.frame(outcome = survival::Surv(lung$time, lung$status), lung[c("age", "sex")])
  learner <- R6::R6Class(public = list(seen = 0))$new()
  cox <- function(data, holdout, formula) {
    learner$seen <- learner$seen + 1
    stopifnot(learner$seen == 1)
    model <- survival::coxph(formula, data)
    if (is.null(holdout)) return(list(terms = length(coef(model))))

    warning("in a fold")
    list(prediction = predict(model, holdout))
  }
  concordance <- function(response, prediction) survival::concordance(response ~ prediction, reverse = TRUE)$concordance
  thirds <- function(data) split(seq_len(nrow(data)), seq_len(nrow(data)) %% 3L)
  formulas <- list(age = outcome ~ age, both = outcome ~ age + sex)
  study <- run(
    data, list(m = list(fit = cox, formula = over(formulas, score = concordance, better = "high", folds = thirds))),
    response = "outcome"
  )
  by_loop <- function(formula) {
    predicted <- function(held) predict(survival::coxph(formula, data[-held, ]), data[held, ])
    vapply(thirds(data), function(held) concordance(data$outcome[held], predicted(held)), 0)
  }
  expect_equal(tuning(study)$score, unname(unlist(lapply(formulas, by_loop))))
  expect_identical(estimates(study)$category, c(NA, "both"))
  expect_match(fits(study)$warnings, "in tuning: in a fold")
})

test_that("nested cross-validation keeps groups whole and rows' names, and scores probabilities as glm does", {
  needs_program()
  data <- transform(infert, case = factor(case, 1:0, c("case", "control")))
  rownames(data) <- paste0("woman", rownames(data))
  logit <- function(data, holdout, degree) {
    stopifnot(!any(holdout$stratum %in% data$stratum), is.null(holdout$case))
    list(prediction = predict(glm(case ~ poly(age, degree) + spontaneous, binomial, data), holdout, type = "response"))
  }
  study <- run(
    data, list(m = list(fit = logit, degree = over(1:2, score = "brier", folds = 3, group = "stratum"))),
    response = "case", outer = list(folds = 4, group = "stratum")
  )
  found <- estimates(study)
  expect_setequal(found$element, rownames(data))
  for (rows in split(found, found$replication)) {
    y <- data[rows$element, "case"] == "control"
    p <- rows$estimate
    expect_identical(rows$truth, as.numeric(y))
    scores <- subset(metrics(study), replication == rows$replication[1L])
    expect_equal(
      scores$value[match(c("auc", "log_loss", "brier", "calibration_slope"), scores$metric)],
      c(mean(sign(outer(p[y], p[!y], "-")) + 1) / 2, -mean(dbinom(y, 1L, p, log = TRUE)), mean((y - p)^2),
        unname(coef(glm(y ~ qlogis(p), binomial))[2L])),
      tolerance = 1e-6
    )
  }
})

test_that("a built-in model takes folds as numbers and a function as its score", {
  needs_program()
  keys <- over(0.9, folds = rep(1:2, c(10L, 20L)), score = function(y, predicted) length(y) + mean(y - predicted), better = "low")
  study <- run(list("linear", n = 30, sigma = 1e-9), list(m = list("ols", level = keys)))
  expect_equal(tuning(study)$score, c(10, 20))
})

test_that("a table that is changed by reference is set back, in an untuned method's outer folds too", {
  needs_program()
  table <- data.table::data.table(calls = 0)
  counting <- function(data, holdout, k = 0) {
    data.table::set(table, 1L, "calls", table$calls + 1)
    list(prediction = rep(table$calls + k, nrow(holdout)))
  }
  methods <- list(plain = counting, tuned = list(counting, k = over(0:1, folds = 2)))
  study <- run(data.frame(x = 1:8, y = 0), methods, outer = 4, check = FALSE)
  expect_identical(unique(estimates(study)$estimate), 1)
  expect_identical(unique(tuning(study)$score), c(1, 4))
})

test_that("predictions go by their names, a score's arguments by theirs, and inner folds keep the outer groups whole", {
  needs_program()
  data <- data.frame(x = c(5:1, 6:12), id = 1:6)
  data$y <- data$x
  sorting <- function(data, holdout, k) {
    stopifnot(!any(holdout$id %in% data$id))
    list(prediction = sort(structure(holdout$x + k, names = rownames(holdout)), decreasing = TRUE))
  }
  keys <- over(1:2, folds = 2, score = function(pred, obs) max(pred - obs), better = "low")
  study <- run(data, list(m = list(fit = sorting, k = keys)), outer = list(folds = 3, group = "id"))
  expect_identical(unique(tuning(study)$score), c(1, 2))
  expect_identical(estimates(study)$estimate, estimates(study)$truth + 1)
  expect_identical(setdiff(rownames(data), rownames(data_set(study, replication = 1))), estimates(study)$element[1:4])
})

test_that("classes that are coded 1 and 2 are not taken for numbers, nor caret's training rows for held-out ones", {
  needs_program()
  data <- list(x = cbind(rep(c(0.25, 0.75), 6L)), y = rep(1:2, 6L))
  chances <- function(data, holdout, k = 0) list(prediction = holdout$x)
  tuned_by <- function(...) run(data, list(plain = chances, m = list(chances, k = over(0, ...))), outer = 2)
  expect_error(tuned_by(folds = 2), "If those are classes")
  scores <- metrics(tuned_by(folds = 2, score = "brier"))
  expect_identical(scores$value[scores$metric %in% c("brier", "mse")], rep(1 / 16, 4L))
  expect_match(fits(tuned_by(folds = list(1:4, 3:6), score = "brier"))$message[3L], "as caret lists those to fit")
})
