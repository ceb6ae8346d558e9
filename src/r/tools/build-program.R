# Builds the program, with .NET inside, straight into the package that R is installing from a checkout.

sources <- normalizePath(file.path("..", "SimGrid.Cli"), mustWork = FALSE)
destination <- file.path(Sys.getenv("R_PACKAGE_DIR"), "program")

# The command fails unless an SDK suits global.json.
has_sdk <- function() nzchar(Sys.which("dotnet")) && system2("dotnet", "--version", stdout = FALSE, stderr = FALSE) == 0L

obstacle <- function() {
  if (Sys.getenv("SIMGRID_NO_PROGRAM") == "1") return("SIMGRID_NO_PROGRAM is set")
  if (!dir.exists(sources)) return("the program's sources are not beside the package's")
  if (!has_sdk()) return("the .NET 10 SDK is not on the PATH")
  NULL
}

publish <- function() {
  message("Building the simgrid program, which takes a few minutes.")
  options <- c("-c", "Release", "-p:Bundle=true", "-nodeReuse:false", "--verbosity", "quiet", "--output", shQuote(destination))
  if (system2("dotnet", c("publish", shQuote(sources), "--use-current-runtime", options)) != 0L) {
    message("error: the simgrid program did not build; the cause is above. SIMGRID_NO_PROGRAM=1 installs without it.")
    quit(status = 1L)
  }
}

reason <- obstacle()
if (is.null(reason)) {
  publish()
} else {
  message(
    "simgrid is installed without its program, because ", reason, ". To run studies, install the R package for your ",
    "platform, or name the program in SIMGRID_PROGRAM."
  )
}
