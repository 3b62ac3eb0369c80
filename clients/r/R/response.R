# The program knows a survival response as two or three columns, so a Surv object that a formula names is taken apart.
with_survival_response <- function(problem, environment) {
  start <- regmatches(problem$formula, regexpr("^\\s*(`(\\\\.|[^`\\\\])*`|[^~`])+~", problem$formula, perl = TRUE))
  left <- tryCatch(str2lang(sub("~$", "", start)), error = function(error) NULL)
  while (is.call(left) && identical(left[[1]], quote(`(`))) {
    left <- left[[2]]
  }
  if (!is.name(left) || is.null(problem$columns)) {
    return(problem)
  }
  name <- as.character(left)
  is_column <- name %in% names(problem$columns)
  response <- if (is_column) problem$columns[[name]] else get0(name, environment)
  if (!inherits(response, "Surv")) {
    return(problem)
  }
  if (nrow(response) != problem$rows) {
    refuse("bad-response", "`", name, "` has ", nrow(response), " values, but `data` has ", problem$rows, " rows.")
  }
  parts <- survival_columns(response, name)
  others <- problem$columns[names(problem$columns) != name]
  names(parts) <- unused_names(paste0(name, ".", names(parts)), names(others))
  right <- substring(problem$formula, nchar(start) + 1)
  if ("." %in% tryCatch(all.vars(str2lang(right)), error = function(error) NULL)) {
    right <- paste(c(right, backticked(sources_of(parts, others))), collapse = " - ")
  }
  spelt <- ifelse(make.names(names(parts)) == names(parts), names(parts), backticked(names(parts)))
  problem$formula <- sprintf("Surv(%s) ~%s", toString(spelt), right)
  problem$columns <- c(parts, others)
  problem
}

# The columns that a Surv object was made from stay out of `.`, as they do beside Surv(time, status).
sources_of <- function(parts, columns) {
  is_source <- function(values) {
    if (!is.null(unusable_content(values, length(parts[[1]])))) {
      return(FALSE)
    }
    cells <- as.double(encode_column(values, length(values))$cells)
    same <- function(numbers) any(cells == numbers, na.rm = TRUE) && all(cells == numbers, na.rm = TRUE)
    status <- as.double(parts[[length(parts)]]) - is.factor(parts[[length(parts)]])
    any(vapply(parts[-length(parts)], same, NA)) || same(status) || same(status + 1) || same(1 - status)
  }
  names(Filter(is_source, columns))
}

response_columns <- function(y) {
  if (is.data.frame(y) && ncol(y) == 1) {
    y <- y[[1]]
  }
  if (inherits(y, "Surv")) {
    return(survival_columns(y, "y"))
  }
  has_names <- function(names) NCOL(y) == length(names) && setequal(colnames(y), names)
  named <- Find(has_names, list(c("start", "stop", "status"), c("successes", "failures")))
  if (!is.null(named)) {
    return(matrix_table(y, colnames(y))$columns[named])
  }
  if (NCOL(y) != 2) {
    return(list(y = y))
  }
  parts <- matrix_table(y, if (identical(colnames(y), c("status", "time"))) colnames(y) else c("time", "status"))$columns
  parts[c("time", "status")]
}

# Two columns without telling names are taken for times and statuses.
refuse_unnamed_counts <- function(problem, family) {
  if (!is.null(problem[["x"]]) && startsWith(problem$formula, "Surv(") && identical(family, "binomial")) {
    refuse("bad-response", "Name the counts, as glm and glmnet differ in their order: y = cbind(successes = ill, failures = well).")
  }
}

survival_columns <- function(response, name) {
  type <- attr(response, "type")
  if (!type %in% c("right", "mright", "counting", "mcounting")) {
    refuse(
      "bad-response", "`", name, "` is a Surv object of type '", type, "'. Only right-censored times can be fitted, with or without ",
      "a start. For other censoring, use the package survival."
    )
  }
  if (!is.null(attr(response, "strata"))) {
    refuse("bad-response", "`", name, "` has strata, as from glmnet's stratifySurv(). Give them in a formula: y ~ . + strata(site).")
  }
  cells <- unname(unclass(response))
  states <- c("(censored)", attr(response, "states"))
  times <- if (ncol(cells) == 3) list(start = cells[, 1], stop = cells[, 2]) else list(time = cells[, 1])
  status <- cells[, ncol(cells)]
  c(times, list(status = if (type %in% c("right", "counting")) status else factor(states[status + 1], states)))
}

unused_names <- function(wanted, taken) {
  utils::tail(make.unique(c(taken, wanted)), length(wanted))
}
