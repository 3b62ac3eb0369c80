# A problem is what the program needs to know of the data: a formula, a table or its path, and perhaps a sparse matrix.

formula_problem <- function(formula, data) {
  if (missing(data) || !(is.data.frame(data) || is_text(data))) {
    refuse("bad-input", "`data` must be a data frame, or the path of a file.")
  }
  if (is_text(formula)) {
    return(with_survival_response(c(list(formula = formula, written = formula), table_of(data)), emptyenv()))
  }
  environment <- environment(formula)
  if (is.data.frame(data)) {
    formula <- inline_constants(formula, data)
  }
  lines <- deparse(formula, width.cutoff = 500, backtick = TRUE, control = c("digits17", "niceNames"))
  problem <- list(formula = paste(trimws(lines), collapse = " "), written = bare_formula(formula))
  with_survival_response(c(problem, table_of(data)), environment)
}

table_of <- function(data) {
  if (is_text(data)) list(path = data) else list(columns = as.list(data), rows = nrow(data), row_names = row_names(data))
}

row_names <- function(x) {
  if (is.data.frame(x)) attr(x, "row.names") else if (is.null(rownames(x))) seq_len(nrow(x)) else rownames(x)
}

# The program cannot see R's variables, such as k in ns(x, df = k).
inline_constants <- function(formula, data) {
  names <- setdiff(all.vars(formula), c(names(data), ".", "pi", "T", "F"))
  values <- mget(names, environment(formula), inherits = TRUE, ifnotfound = list(NULL))
  is_constant <- function(value) is.atomic(value) && !is.object(value) && length(value) %in% seq_len(nrow(data) - 1)
  values <- lapply(Filter(is_constant, values), as.vector)
  inline <- function(piece) {
    if (is.call(piece) && !identical(piece[[1]], quote(`::`))) {
      as.call(c(piece[[1]], lapply(as.list(piece)[-1], inline)))
    } else if (is.name(piece) && as.character(piece) %in% names(values)) {
      values[[as.character(piece)]]
    } else {
      piece
    }
  }
  if (nrow(data) > 0) inline(formula) else formula
}

matrix_problem <- function(x, y, group) {
  names <- column_names(x)
  problem <- matrix_table(x, names)
  if (NROW(y) != nrow(x)) {
    refuse("bad-input", "`y` has ", NROW(y), " values, but `x` has ", nrow(x), " rows.")
  }
  response <- response_columns(y)
  joiner <- if ("successes" %in% names(response)) "cbind" else "Surv"
  names(response) <- unused_names(names(response), names)
  left <- if (length(response) > 1) sprintf("%s(%s)", joiner, toString(names(response))) else names(response)
  grouping <- group_map(group, names)
  kept <- if (length(grouping$kept) > 0) sprintf("keep(%s) + ", paste(backticked(grouping$kept), collapse = " + "))
  problem$columns <- c(response, problem$columns)
  problem$row_names <- row_names(x)
  layout <- list(names = names, is_named = !is.null(colnames(x)))
  c(problem, list(formula = paste0(left, " ~ ", kept, "."), groups = grouping$map, x = layout))
}

column_names <- function(x) {
  if (!is_matrix(x) && !is.data.frame(x)) {
    refuse("bad-input", "The first argument must be a formula, a matrix or a data frame.")
  }
  names <- if (is.null(colnames(x))) character(ncol(x)) else colnames(x)
  is_blank <- is.na(names) | !nzchar(names)
  names[is_blank] <- paste0("V", which(is_blank))
  if (anyDuplicated(names)) {
    refuse("malformed-table", "`x` has two columns named '", names[anyDuplicated(names)], "'. Rename one.")
  }
  names
}

matrix_table <- function(x, names) {
  if (inherits(x, "sparseMatrix")) {
    return(list(columns = list(), rows = nrow(x), sparse = list(matrix = x, names = names)))
  }
  columns <- if (is.data.frame(x)) as.list(x) else lapply(seq_len(ncol(x)), function(column) unname(x[, column]))
  list(columns = stats::setNames(columns, names), rows = nrow(x))
}

# As in grpreg, group 0 is never dropped.
group_map <- function(group, names) {
  if (is.null(group) || is.data.frame(group)) {
    return(list(map = group))
  }
  if (length(group) != length(names) || anyNA(group)) {
    refuse("bad-groups", "`group` must name a group for each of the ", length(names), " columns of `x`.")
  }
  group <- as.character(in_order_of(names, group))
  is_kept <- group == "0"
  list(kept = names[is_kept], map = if (!all(is_kept)) data.frame(column = names, group = group)[!is_kept, ])
}

# Names that are no column's, such as rep() leaves, say nothing about the order.
in_order_of <- function(names, group) {
  if (setequal(names(group), names)) {
    return(group[names])
  }
  if (any(names(group) %in% names & names(group) != names)) {
    refuse("bad-groups", "`group` has names, but none for '", setdiff(names, names(group))[1], "'. Name every column, or use unname().")
  }
  group
}

backticked <- function(names) {
  sprintf("`%s`", gsub("([`\\\\])", "\\\\\\1", names))
}

is_matrix <- function(x) {
  is.matrix(x) || inherits(x, "Matrix")
}

is_text <- function(value) {
  is.character(value) && length(value) == 1 && is.null(dim(value))
}
