#' The vgpencr program
#'
#' The package computes nothing itself: it runs the program `vgpencr`, which needs no .NET when it comes from an archive.
#'
#' The program is the first of these:
#' 1. `options(vgpencr.program = )`, or else the variable `VGPENCR_PROGRAM`. Either names the program or its folder.
#' 2. The one in the package's folder `program`, where an archive was unpacked into `inst/program` before installing.
#' 3. The one on `PATH`.
#'
#' Its version must be the package's, but for the last number.
#'
#' @return `vgpencr_program()` gives the program's path, or an error that says how to get it. `has_vgpencr_program()`
#'   gives `TRUE` or `FALSE`.
#' @examples
#' if (has_vgpencr_program()) vgpencr_program()
#' @export
vgpencr_program <- function() {
  path <- find_program()
  stamp <- paste(path, file.mtime(path))
  if (!identical(session$checked_program, stamp)) {
    check_version(path)
    session$checked_program <- stamp
  }
  path
}

#' @rdname vgpencr_program
#' @export
has_vgpencr_program <- function() {
  tryCatch(nzchar(vgpencr_program()), vgpencr_error = function(error) FALSE)
}

session <- new.env(parent = emptyenv())

find_program <- function() {
  name <- if (.Platform$OS.type == "windows") "vgpencr.exe" else "vgpencr"
  chosen <- path.expand(getOption("vgpencr.program", Sys.getenv("VGPENCR_PROGRAM")))
  if (nzchar(chosen)) {
    path <- if (dir.exists(chosen)) file.path(chosen, name) else chosen
    if (!file.exists(path)) {
      refuse("no-program", "There is no program '", path, "'. ", how_to_get())
    }
    return(normalizePath(path))
  }
  found <- c(system.file("program", name, package = "vgpencr"), unname(Sys.which(name)))
  if (!any(nzchar(found))) {
    refuse("no-program", "The program vgpencr is neither in the package nor on PATH. ", how_to_get())
  }
  found[nzchar(found)][1]
}

check_version <- function(path) {
  answer <- tryCatch(
    processx::run(path, "--version", error_on_status = FALSE, stderr_to_stdout = TRUE)$stdout,
    error = function(error) conditionMessage(error)
  )
  version <- regmatches(answer, regexpr("^[0-9]+[.][0-9]+[.][0-9]+", answer))
  if (length(version) == 0) {
    refuse("no-program", "'", path, "' does not run as vgpencr: ", trimws(answer), "\n", how_to_get())
  }
  if (package_version(version)[, 1:2] != own_version()[, 1:2]) {
    refuse("wrong-version", "'", path, "' is version ", version, ", which this package cannot use. ", how_to_get())
  }
}

own_version <- function() {
  package_version(getNamespaceVersion("vgpencr"))
}

how_to_get <- function() {
  paste0(
    "Unpack this system's archive of vgpencr ", own_version(), ", which scripts/archives.py builds in a clone of ",
    "VgpencrCluster. Then put its folder on PATH, or name it with options(vgpencr.program = \"folder\")."
  )
}
