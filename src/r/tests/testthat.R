library(testthat)
library(simgrid)

test_check("simgrid")
