# Runs R scripts for SimGrid. The host's own names live apart from the global environment, which is the scripts'.
local(envir = new.env(parent = baseenv()), {
  host <- new.env(parent = baseenv())
  parts <- c(
    "connection", "remarks", "files", "scopes", "packages", "seeds", "reading", "entries", "copies", "objects", "values",
    "folds", "graphs", "steps", "summaries", "reads", "tripwires", "calls", "requests"
  )
  for (part in parts) {
    sys.source(file.path(Sys.getenv("SIMGRID_HOST"), paste0(part, ".R")), host, keep.source = FALSE)
  }
  host$serve()
})
