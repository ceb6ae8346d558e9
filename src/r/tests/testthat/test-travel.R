test_that("functions bring their helpers, values and packages", {
  expect_travels(in_session({
    library(MASS)
    library(survival)
    scale <- 1 / 3
    table <- data.frame(x = seq(0, 1, length.out = 500), group = factor(c("a", "é")))
    half <- function(x) x * scale
    even <- function(n) if (n == 0) TRUE else odd(n - 1)
    odd <- function(n) if (n == 0) FALSE else even(n - 1)
    `%+%` <- function(a, b) paste(a, b)
    `second<-` <- function(x, value) replace(x, 2L, value)
    draws <- list(wide = function() half(9), usual = median)
    c <- 7
    limit <- 4
    list(
      helper = function() half(2),
      table = function() table,
      recursion = function() even(5),
      operator = function() "a" %+% "b",
      replacing = function() {
        x <- 1:3
        second(x) <- 9L
        x
      },
      listed = function() draws$wide() + draws$usual(1:5),
      namesake = function() c(c, 1),
      default = function(x = limit) x,
      package = function() ginv(diag(2)),
      package_data = function() nrow(lung),
      literal = function() c(0.1 + 0.2, 0.30000000000000004, 1e-320, 100000L, -0)
    )
  }))
})

test_that("closures keep their own values", {
  expect_travels(in_session({
    k <- 100
    adding <- function(k) function() k + 1
    one <- adding(1)
    two <- adding(2)
    trimming <- function(...) function() mean(c(1, 2, 30, NA), ...)
    spread <- ecdf(c(1, 2, 4))
    line <- approxfun(1:2, 3:4)
    each <- Vectorize(function(a, b) a + b + k)
    store <- new.env()
    store$self <- store
    store$get <- function() store$self$value
    store$value <- 5
    family <- binomial("probit")
    cars_fit <- lm(dist ~ poly(speed, 2), cars)
    list(
      one = one,
      namesakes = function() c(one(), two(), k),
      dots = trimming(na.rm = TRUE, trim = 0.4),
      no_dots = trimming(),
      made_by_packages = function() c(spread(2), knots(spread), line(1.5), each(1:2, 3:4), family$linkinv(0.3)),
      environment = function() store$get(),
      model = function() predict(cars_fit, data.frame(speed = 3)),
      computed = eval(bquote(function() .(cars)$dist[3] + .(one)()))
    )
  }))
})

test_that("objects bring the packages of their classes", {
  expect_travels(in_session({
    sparse <- Matrix::sparseMatrix(1:2, 1:2, x = c(2, 3))
    times <- survival::Surv(1:3, c(1, 0, 1))
    rows <- data.table::data.table(g = c(1, 1, 2), v = 1:3)
    list(
      s4 = function() as.vector(sparse %*% c(1, 1)),
      indexed = function() class(times[1:2]),
      by_reference = function() nrow(rows)
    )
  }))
})

test_that("options that change a fit travel", {
  before <- options(contrasts = c("contr.sum", "contr.poly"), my.setting = 3)
  on.exit(options(before))
  expect_travels(in_session(list(
    contrasts = function() coef(lm(breaks ~ tension, warpbreaks)),
    own = function() getOption("my.setting")
  )))
})

test_that("a script is the same after a change of comments, spacing or the place of a helper", {
  first <- packed(in_session("w <- 1:3000 / 7; h <- list(f = function(x) x+1); function(d) { h$f(d) * w }"))
  second <- packed(in_session("local({
    h <- list(f = function(x)   x + 1) # adds one
    w <- 1:3000 / 7
    function(d) {
      # the estimate
      h$f(d) *
        w
    }
  })"))
  expect_identical(second$text, first$text)
})

test_that("a script is the same after its functions have been compiled, and under any way of printing numbers", {
  method <- in_session({
    helpers <- list(sum = function(x) for (i in 1:3) x <- x + 100000.5)
    function() helpers$sum(1e5)
  })
  before <- packed(method)$text
  for (call in 1:5) method()
  printing <- options(scipen = 20, OutDec = ",", digits = 3)
  on.exit(options(printing), add = TRUE)
  expect_identical(packed(method)$text, before)
})

test_that("a script changes with the last bit of a value, and with a helper's code", {
  method <- in_session({
    small <- 0.3
    large <- numeric(1e4)
    helper <- function() 1
    function() small + sum(large) + helper()
  })
  texts <- packed(method)$text
  in_session(small <- 0.1 + 0.2)
  texts <- c(texts, packed(method)$text)
  in_session(large[5000] <- 1e-300)
  texts <- c(texts, packed(method)$text)
  in_session(helper <- function() 1L)
  expect_length(unique(c(texts, packed(method)$text)), 4L)
})

test_that("variables that the session happens to hold stay behind", {
  method <- in_session({
    x <- y <- i <- fit <- 1:10
    mean.trimmed <- function(data) 1
    function(data) {
      for (i in 1:2) fit <- lm(y ~ x, data)
      mean(data$x) + coef(fit)
    }
  })
  script <- packed(method)
  expect_length(script$captured, 0L)
  expect_no_match(script$text, "mean.trimmed", fixed = TRUE)
})

test_that("what cannot travel is refused by name", {
  in_session({
    log_file <- textConnection("a")
    settings <- list(compiled = list(handle = methods::new("externalptr")))
  })
  on.exit(close(globalenv()$log_file), add = TRUE, after = FALSE)
  expect_error(packed(in_session(function() readLines(log_file))), "uses log_file, which is a connection")
  expect_error(packed(in_session(function() settings)), "settings$compiled$handle, which is a pointer", fixed = TRUE)
})

test_that("a file that a function names travels", {
  folder <- tempfile()
  dir.create(file.path(folder, "data"), recursive = TRUE)
  before <- setwd(folder)
  on.exit(setwd(before))
  writeLines("1", "data/x.txt")
  expect_identical(packed(in_session(function() readLines(file.path("data", "x.txt"))))$files, "data/x.txt")
})

test_that("of a list of settings only the fields that are read travel, unless the code may reach the others", {
  in_session(settings <- list(model = list(sd = 2, secret = "a"), replications = 10, connection = stdin(), rate = 3))
  text <- packed(in_session(function() settings$model$sd + settings[["rate"]] + settings$rep))$text
  expect_match(text, "settings <- list(model = list(sd = 2), replications = 10, rate = 3)", fixed = TRUE)
  for (method in in_session(list(function() c(settings$rate, get("settings")), function() settings$rate + length(settings)))) {
    expect_error(packed(method), "settings$connection", fixed = TRUE)
  }
})

test_that("what tells only of the session is in no script", {
  method <- in_session(function() c(lavaan::coef(fitted)[[1L]], sum(population$y), critical(3)))
  texts <- NULL
  for (session in 1:2) {
    in_session({
      fitted <- lavaan::cfa("f =~ x1 + x2 + x3", lavaan::HolzingerSwineford1939)
      population <- readr::read_csv(I("y\n1\n2\n"), show_col_types = FALSE)
      critical <- memoise::memoise(function(df) qt(0.975, df))
      critical(runif(1, 1, 2))
    })
    texts <- c(texts, packed(method)$text)
  }
  expect_identical(texts[1L], texts[2L])
  expect_travels(list(all = method))
})

test_that("a package is attached without the names that the session left out", {
  expect_travels(in_session({
    library(MASS, exclude = "area")
    list(excluded = function() c(ginv(2), exists("area")))
  }))
})
