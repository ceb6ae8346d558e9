# Finds the simgrid program.

how_to_get_it <- paste(
  "Install the R package for this platform, which carries the program:",
  "install.packages(\"simgrid_VERSION.tar.gz\", repos = NULL, type = \"source\").",
  "Or unpack SimGrid's archive, and put its folder on the PATH or set SIMGRID_PROGRAM to the program. See docs/install.md"
)

executable <- function(name) if (.Platform$OS.type == "windows") paste0(name, ".exe") else name

is_file <- function(path) utils::file_test("-f", path)

find_program <- function() {
  chosen <- Sys.getenv("SIMGRID_PROGRAM")
  if (nzchar(chosen)) {
    found <- if (is_file(chosen)) chosen else Sys.which(chosen)
    if (!nzchar(found)) refuse("SIMGRID_PROGRAM is ", chosen, ", which is not the simgrid program. ", how_to_get_it)
    return(normalizePath(found))
  }

  candidates <- c(system.file("program", executable("simgrid"), package = "simgrid"), Sys.which("simgrid"))
  found <- candidates[is_file(candidates)]
  if (length(found) == 0L) refuse("The simgrid program is neither in this package nor on the PATH. ", how_to_get_it)
  normalizePath(found[[1L]])
}

# Functions run in this R, with this session's libraries.
program_variables <- function() {
  c(
    "current",
    SIMGRID_SESSION = "r",
    SIMGRID_RSCRIPT = file.path(R.home("bin"), executable("Rscript")),
    R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep),

    # R CMD check names here a file that only its own folder holds.
    R_TESTS = ""
  )
}

has_program <- function() tryCatch(nzchar(find_program()), simgrid_error = function(condition) FALSE)
