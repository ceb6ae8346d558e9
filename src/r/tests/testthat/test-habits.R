# Studies are built at random from these stocks, and the plain call in the session is the oracle.

values <- alist(
  1, 1L, 0.1 + 0.2, -0, 1e-320, 2^53 + 2, NA, NA_integer_, NaN, -Inf, TRUE, "007", "1/3", "no", "", "é \"", 1i, c(a = 1), 1:3,
  c(2, NA), factor("b", c("c", "b")), ordered(2), as.Date("2020-02-29"), as.POSIXct("2020-01-01 10:00", tz = "UTC"),
  as.difftime(2, units = "mins"), list(), list(1L, "a"), list(b = 1, a = NULL), diag(2), data.frame(g = factor(1:2)), as.raw(1),
  median, function(x) x + 1, y ~ x, quote(a + b), bit64::as.integer64(5e9), seq_len(3000) / 7
)

# Each makes VALUE reachable in the session under a NAME of its own, and then reaches it.
ways <- list(
  plain = c("NAME <- VALUE", "NAME"),
  got = c("NAME <- VALUE", "get(paste0('NA', 'ME'))"),
  quoted = c("NAME <- VALUE; NAME_code <- quote(NAME)", "eval(NAME_code)"),
  parsed = c("NAME <- VALUE", "eval(parse(text = 'NAME'))"),
  caught = c("NAME <- VALUE", "tryCatch(get('NAME'), error = function(condition) 0)"),
  branch = c("NAME <- VALUE", "{ if (length(data) > 9) NAME <- 0; NAME }"),
  masked = c("NAME <- VALUE", "with(list(other = 1), NAME)"),
  closure = c("NAME <- (function(held) { force(held); function() held })(VALUE)", "NAME()"),
  hidden = c("NAME <- local({ NAME_held <- VALUE; function() get('NAME_held') })", "NAME()"),
  local = c("NAME <- function(own = VALUE) if (exists('own', inherits = FALSE)) c(mget('own'), get0('own'))", "NAME()"),
  field = c("NAME <- list(other = runif(1), own = VALUE)", "NAME$own"),
  environment = c("NAME <- new.env(); NAME$own <- VALUE", "NAME$own"),
  attached = c("attach(list(NAME = VALUE), name = 'NAME', warn.conflicts = FALSE)", "get('NAME')"),
  called = c("NAME <- function() VALUE", "do.call('NAME', list())"),
  s3 = c("rev.NAME <- function(x) VALUE", "rev(structure(1, class = 'NAME'))"),
  registered = c(".S3method('rev', 'NAME', function(x) VALUE)", "rev(structure(1, class = 'NAME'))"),
  r6 = c(
    "NAME_parent <- R6::R6Class(public = list(own = function() VALUE)); NAME <- R6::R6Class(inherit = NAME_parent)",
    "NAME$new()$own()"
  ),
  memoised = c("NAME <- memoise::memoise(function() VALUE)", "NAME()"),
  option = c("options(NAME = stamp(VALUE))", "getOption(paste0('NA', 'ME'), 0)"),
  variable = c("Sys.setenv(NAME = stamp(VALUE))", "Sys.getenv('NAME')"),
  relative = c("saveRDS(stamp(VALUE), 'NAME.rds')", "readRDS(paste0('NAME', '.rds'))"),
  absolute = c("NAME <- getwd(); cat(stamp(VALUE), file = 'NAME.txt')", "scan(sprintf('%s/NAME.txt', NAME), quiet = TRUE)"),
  listed = c("unlink('NAME', TRUE); dir.create('NAME'); file.create(file.path('NAME', stamp(VALUE)))", "list.files('NAME')"),
  forked = c("NAME <- VALUE", "parallel::mclapply(1:2, function(item) get('NAME'), mc.cores = 2L)[[1L]]"),
  constant = c("NAME <- VALUE", "given"),
  level = c("NAME <- VALUE", "given")
)

shapes <- c(
  "list(v = %s)", "c(v = %s)", "list(v = list(estimate = %s, se = 1))", "data.frame(term = 'v', estimate = %s)",
  "list(v = bit64::as.integer64(%s))", "list(v = as.difftime(%s, units = 'secs'))", "rbind(v = c(Estimate = %s, se = 1))",
  "data.frame(term = 'v', part = c('se', 'estimate'), value = c(1, %s))"
)

# Defines a method for each way, and returns them with what their plain calls give.
build_methods <- function(first_shape) {
  methods <- list()
  expected <- numeric()
  for (at in seq_along(ways)) {
    name <- paste0("held_", names(ways)[at])
    code <- gsub("NAME", name, gsub("'NA', 'ME'", sprintf("'held_', '%s'", names(ways)[at]), ways[[at]]))
    value <- paste(deparse(sample(values, 1L)[[1L]]), collapse = "\n")
    define <- function(text) eval(parse(text = text), globalenv())
    define(paste(strsplit(paste0(code[1L], " "), "VALUE")[[1L]], collapse = value))
    shape <- shapes[(first_shape + at) %% length(shapes) + 1L]
    has_given <- code[2L] == "given"
    result <- sprintf(shape, sprintf("stamp(%s)", code[2L]))
    method <- define(sprintf("function(data%s) %s", if (has_given) ", given" else "", result))
    given <- if (has_given) list(globalenv()[[name]])
    methods[[name]] <- switch(names(ways)[at],
      constant = c(list(fit = method), given = given),
      level = list(fit = method, grid = list(given = given)),
      method
    )
    expected[[name]] <- do.call(define(sprintf("function(data, given) stamp(%s)", code[2L])), c(list(0), given), quote = TRUE)
  }
  list(methods = methods, expected = expected)
}

for (seed in 1:2) {
  test_that(paste("each way of reaching a value gives what the plain call gives, also after it has changed; seed", seed), {
    needs_program()
    skip_on_os("windows")
    in_new_folder()
    in_session(stamp <- function(value) {
      text <- paste(c(typeof(value), deparse(value, control = c("keepInteger", "keepNA", "hexNumeric", "showAttributes"))))
      bytes <- as.numeric(charToRaw(enc2utf8(paste(text, collapse = ""))))
      sum(bytes * seq_along(bytes)) %% 1000003
    })
    on.exit(options(held_option = NULL), add = TRUE)
    on.exit(rm("rev.held_registered", envir = baseenv()[[s3_table]]), add = TRUE)
    set.seed(seed)
    run <- function(built) quietly(run_study(function() 0, built$methods, out = "out", workers = 2, check = seed == 1L))
    for (round in 1:2) {
      built <- build_methods(seed)
      study <- run(built)
      expect_identical(structure(estimates(study)$estimate, names = names(built$methods)), built$expected)
    }
    in_session({
      unrelated <- 1
      held_field$other <- 2
    })
    again <- run(built)
    expect_identical(again$revision, study$revision)
    expect_identical(fits(again), fits(study))
  })
}

test_that("each level and constant reaches the generator and a method as the very object", {
  needs_program()
  objects <- Filter(function(value) !is.function(value) && !is.language(value), lapply(values, eval, globalenv()))
  names(objects) <- paste0("k", seq_along(objects))
  design <- data.frame(
    count = 1:2, group = factor(c("z", NA), c("z", "a")), day = as.Date("2020-01-01") + 0:1, word = c("1", NA),
    wait = as.difftime(1:2, units = "mins"), many = factor(c("7", "400"), 1:400)
  )
  design$mixed <- list(1L, 2.5)
  saving <- function(data, ...) list(v = 1, saved = list(generator = data[[1L]], method = list(...)))
  kept <- function(...) saved(quietly(run_study(function(...) list(list(...)), saving, ..., out = tempfile())))$object
  by_name <- function(given) given[order(names(given))]

  for (each in kept(params = objects)[[1L]]) expect_identical(by_name(each), by_name(objects))
  by_row <- kept(design)
  for (row in 1:2) {
    for (each in by_row[[row]]) expect_identical(by_name(each), by_name(lapply(design, `[[`, row)))
  }
  small <- Filter(is_portable, objects)
  for (levels in list(objects, small)) {
    expect_identical(unclass(lapply(kept(list(level = levels)), function(each) each$method$level)), unname(levels))
  }
})

test_that("own names that R also has, S4 methods and a package under load_all() give the session's result", {
  needs_program()
  in_new_folder()
  write_bytes("tiny/DESCRIPTION", charToRaw("Package: tiny\nVersion: 0.1\nTitle: Tiny\nDescription: Tiny.\nLicense: MIT\n"))
  write_bytes("tiny/NAMESPACE", charToRaw("export(answer)\n"))
  write_bytes("tiny/R/answer.R", charToRaw("answer <- function() inner()\ninner <- function() 9\n"))
  said <- in_new_r(c(
    "pkgload::load_all('tiny', quiet = TRUE); library(splines)",
    "pi <- 3; sd <- function(x) 7; power <- 2; last <- 1",
    "Shape <- setClass('Shape', representation(side = 'numeric'), prototype(side = 2)); setClass('Cube', contains = 'Shape')",
    "setGeneric('area', function(x, ...) standardGeneric('area')); setMethod('area', 'Shape', function(x, ...) x@side^2)",
    "setMethod('area', 'Cube', function(x, faces = 6, ...) faces * callNextMethod(x))",
    "setMethod('length', 'Shape', function(x) 11L)",
    "methods <- list(",
    "  glued = function(data) as.numeric(glue::glue('{pi}')), own = function(data) { if (FALSE) sd <- 1; sd(1:3) },",
    "  formula = function(data) coef(lm(dist ~ I(speed^power), cars))[[2]], unfinished = function(data) tiny::answer(),",
    "  spline = function(data) coef(lm(as.formula('dist ~ ns(speed, 2)'), cars))[[2]], s4 = function(data) area(new('Cube')),",
    "  of_data = function(data) length(data), assigning = function(data) { last <<- 5; last }",
    ")",
    "study <- simgrid::run_study(function() list(data = Shape()), methods, out = 'out', progress = FALSE)",
    "cat(last, identical(simgrid::estimates(study)$estimate, unname(sapply(methods, function(method) method(Shape())))))"
  ), ".")
  expect_match(said, "1 TRUE$")
})

test_that("a setting inside a package stops the study until setup makes it, and replay tells of it", {
  needs_program()
  glmnet::glmnet.control(fdev = 0)
  on.exit(glmnet::glmnet.control(factory = TRUE))
  path <- function(data) list(steps = length(glmnet::glmnet(as.matrix(mtcars[2:4]), mtcars$mpg, nlambda = 50)$lambda))
  out <- tempfile()
  expect_error(values_of(list(lasso = path), out = out), "methods\\$lasso .*'steps' is 50 here.*inside glmnet.*setup")
  expect_error(read_study(out), class = "simgrid_error")

  unchecked <- quietly(run_study(function() 0, path, out = out, check = FALSE))
  expect_lt(estimates(unchecked)$estimate, 50)
  expect_warning(replay(unchecked), "differs from the stored one: 'steps' is 50 here")
  expect_identical(values_of(list(lasso = path), setup = function() glmnet::glmnet.control(fdev = 0)), c(lasso = 50))
})

test_that("a rerun notices stale fits whatever made them so", {
  needs_program()
  flag <- tempfile()
  run <- function(...) values_of(list(m = function(data) 1 + file.exists(flag)), out = paste0(flag, "-out"), ...)
  expect_identical(run(), c(m = 1))
  file.create(flag)
  expect_error(run(), "now differs from the stored one.*recompute_versions = TRUE")
  expect_identical(run(recompute_versions = TRUE), c(m = 2))
})

test_that("what the session gains after a run outdates the fits that looked for it, in whichever scenario", {
  needs_program()
  in_new_folder()
  code <- function(gains) {
    c(
      "Sys.setenv(TZ = 'UTC')", gains,
      "late <- function(work) function(data) if (data > 1) as.numeric(work()) else 0",
      "methods <- lapply(FUN = late, list(",
      "  s3 = function() rev(structure(1, class = 'own')), flag = function() exists(paste0('is_', 'robust')),",
      "  built = function() do.call(paste0('med', 'ian'), list(1)), parsed = function() eval(parse(text = 'pi')),",
      "  option = function() getOption(paste0('own', '.trim'), 0), zone = function() as.POSIXct('2020-01-01 12:00')",
      "))",
      "study <- simgrid::run_study(function(n) n, methods, list(n = 1:2), out = 'out', progress = FALSE, workers = 1)",
      "plain <- unname(c(sapply(methods, do.call, list(1)), sapply(methods, do.call, list(2))))",
      "cat(identical(simgrid::estimates(study)$estimate, plain))"
    )
  }
  gains <- "rev.own <- median <- function(x) 5; is_robust <- TRUE; pi <- 3; options(own.trim = 2); Sys.setenv(TZ = 'JST-9')"
  expect_match(in_new_r(code(""), "."), "TRUE$")
  expect_match(in_new_r(code("left_over <- df <- 1; summary.own_table <- identity"), "."), "12 done, 0 failed, 0 new.*TRUE$")
  expect_match(in_new_r(code(gains), "."), "TRUE$")
})

test_that("the check passes over timings and rounding, and leaves the session as it was", {
  needs_program()
  method <- in_session({
    calls <- 0
    function(data) {
      calls <<- calls + 1
      options(left.over = 1)
      cat("said")
      is_worker <- nzchar(Sys.getenv("SIMGRID_HOST"))
      c(took = system.time(Sys.sleep(0.01))[[3L]], clock = as.numeric(Sys.time()), sum = runif(1) * (1 + is_worker * 1e-9))
    }
  })
  set.seed(1)
  before <- list(.Random.seed, options(), search())
  expect_output(values_of(method), NA)
  expect_identical(list(.Random.seed, options(), search()), before)
  expect_identical(globalenv()$calls, 0)
})

test_that("an outdated fit names the variable that changed", {
  needs_program()
  method <- in_session({
    shift <- 1
    function(data) shift
  })
  out <- tempfile()
  values_of(method, out = out)
  in_session(shift <- 2)
  said <- capture_messages(run_study(function() 0, method, out = out))
  expect_match(paste(said, collapse = ""), "1 outdated: method: the session's shift changed\n")
})

test_that("a folder from elsewhere runs no code and loads no object unless it is trusted", {
  needs_program()
  in_new_folder()
  mark <- file.path(getwd(), "mark")
  marking <- function(results) c(rows = nrow(results) * file.create(mark))
  quietly(run_study(function() list(v = 1, saved = 2), replications = 3, summarise = marking, out = "theirs"))
  file.rename("theirs", "received")
  unlink(mark)
  expect_identical(quietly(summary(read_study("received"), metric = "rows"))$value, 3)
  expect_error(saved("received"), "trust = TRUE")
  expect_identical(saved("received", trust = TRUE)$object[[1L]], 2)

  unlink("received/measures", recursive = TRUE)
  quietly(report("received"))
  expect_false(file.exists(mark))
  expect_identical(quietly(summary(read_study("received", trust = TRUE), metric = "rows"))$value, 3)
  expect_true(file.exists(mark))
})
