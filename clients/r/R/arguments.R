# Writes a problem's files, and returns the arguments that name them, followed by the options.
stage <- function(problem, options, scratch, name = "data") {
  settled <- with_row_options(problem, options)
  problem <- settled$problem
  options <- settled$options
  if (!is.null(problem[["groups"]])) {
    if (!is.null(options[["groups"]])) {
      refuse("bad-groups", "`group` and `groups` exclude each other. Give one of them.")
    }
    options[["groups"]] <- problem[["groups"]]
  }
  if (is.data.frame(options[["groups"]])) {
    map <- options[["groups"]]
    options[["groups"]] <- write_frame(as.list(map), nrow(map), file.path(scratch, "groups"))
  }
  if (!is.null(problem$sparse)) {
    if (any(c("matrix", "matrix_names") %in% names(Filter(Negate(is.null), options)))) {
      refuse("bad-input", "`matrix` and `matrix_names` cannot be given beside a sparse matrix. Join the two with cbind().")
    }
    options[["matrix"]] <- write_sparse(problem$sparse$matrix, file.path(scratch, "x"))
    empty <- sapply(problem$sparse$names, function(name) numeric(), simplify = FALSE)
    options[["matrix_names"]] <- write_frame(empty, 0, file.path(scratch, "names"))
  }
  path <- if (is.null(problem$path)) {
    write_frame(problem$columns, problem$rows, file.path(scratch, name))
  } else {
    located(problem$path)
  }
  c(path, as_flags(options))
}

# A local path in full. An address such as s3://bucket/key stays as it is, which on Windows normalizePath() would not let it.
located <- function(path) {
  if (grepl("^[A-Za-z][A-Za-z0-9+.-]+://", path)) path else normalizePath(path, mustWork = FALSE)
}

write_sparse <- function(x, path) {
  x <- methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix")
  entries <- sprintf("%d %d %.17g", x@i + 1L, rep.int(seq_len(ncol(x)), diff(x@p)), x@x)
  size <- sprintf("%d %d %d", nrow(x), ncol(x), length(entries))
  writeLines(c("%%MatrixMarket matrix coordinate real general", size, entries), path)
  path
}
