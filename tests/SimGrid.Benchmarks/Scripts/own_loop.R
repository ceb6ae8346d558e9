# The user's own loop:  Rscript own_loop.R N REPLICATIONS WORKERS, where 0 workers is a bare lapply.
sizes <- as.integer(commandArgs(trailingOnly = TRUE))
source("slope.R")
params <- list(n = sizes[1])
replicate_once <- function(replication) fit(generate(params)$data, list())

if (sizes[3] == 0) {
  results <- lapply(seq_len(sizes[2]), replicate_once)
} else {
  if (sizes[3] > 1) future::plan(future::multisession, workers = sizes[3])
  results <- future.apply::future_lapply(seq_len(sizes[2]), replicate_once, future.seed = TRUE)
}
cat(peak_mb())
