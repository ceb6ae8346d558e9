counties <- function() {
  skip_if_not_installed("spdep")
  nc <- sf::st_read(system.file("shape/nc.shp", package = "sf"), quiet = TRUE)
  nc$nonwhite <- nc$NWBIR74 / nc$BIR74
  nc
}

deaths <- function(data, ...) {
  fit_model("network-regression", data, "SID74", "nonwhite", exposure = "BIR74", hot_zones = FALSE, progress = FALSE, ...)
}

test_that("every form of a graph gives the same fit", {
  nc <- counties()
  neighbours <- spdep::poly2nb(nc)
  adjacent <- spdep::nb2mat(neighbours, style = "B")
  named <- matrix(adjacent, 100L, dimnames = list(nc$NAME, nc$NAME))[100:1, c(51:100, 1:50)]
  edges <- data.frame(from = nc$NAME[row(adjacent)[adjacent > 0]], to = nc$NAME[col(adjacent)[adjacent > 0]])
  table <- sf::st_drop_geometry(nc)

  fit <- deaths(nc)
  expected <- unname(coef(fit, "mean"))
  for (graph in list(spdep::nb2listw(neighbours), Matrix::Matrix(unname(adjacent), sparse = TRUE))) {
    expect_equal(unname(coef(deaths(table, graph = graph), "mean")), expected)
  }
  for (graph in list(neighbours, named, edges)) {
    expect_equal(coef(deaths(table, graph = graph, region = "NAME"), "mean"), stats::setNames(expected, nc$NAME))
  }
  slope <- coef(glm(SID74 ~ nonwhite, poisson, table, offset = log(BIR74)))[["nonwhite"]]
  expect_equal(sum(expected), sum(nc$SID74), tolerance = 0.02)
  expect_identical(sign(mean(coef(fit)[, "nonwhite"])), sign(slope))
  expect_output(print(fit), "A fit of network-regression to 100 rows.*effect/nonwhite +all")
  expect_identical(predict(fit)$estimate, expected)
  expect_error(predict(fit, nc), "fit it with a missing response")

  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(fit))
})

test_that("a graph that could follow the rows or the ids is refused", {
  nc <- counties()
  nc$id <- 100:1

  expect_error(suppressMessages(deaths(nc, graph = spdep::poly2nb(nc), region = "id")), "may follow the rows or the regions")
})

test_that("missing responses and new rows are predicted as by least squares", {
  data <- iris[c(101:150, 1:100), ]
  data$Sepal.Length[c(3L, 70L)] <- NA
  peer <- lm(Sepal.Length ~ Petal.Length + Species, data)
  new <- iris[c(120L, 7L), c("Species", "Petal.Length")]

  fit <- fit_model("varying-coefficients", data, "Sepal.Length", c("Petal.Length", "Species"), progress = FALSE)

  expect_equal(coef(fit, "prediction"), predict(peer, data[c(3L, 70L), ]), tolerance = 0.002)
  expect_equal(unname(coef(fit)[1L, ]), unname(coef(peer)), tolerance = 0.01)
  found <- as.matrix(predict(fit, new)[c("estimate", "lower", "upper")])
  expect_equal(found, predict(peer, new, interval = "prediction"), tolerance = 0.01, ignore_attr = TRUE)
})

test_that("a curve is drawn on its covariate's scale, and a wrong name is refused", {
  fit <- fit_model("monotone", cars, "dist", "speed", progress = FALSE)

  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  plot(fit)
  expect_equal(graphics::par("usr")[1:2], range(cars$speed), tolerance = 0.06)
  expect_error(coef(fit), "no coefficients")
  expect_error(fit_model("monotone", cars, "dist", "sped"), "data has no column 'sped'")
})
