# Options as R's own modelling functions take them.

row_options <- c("weights", "fold_column", "fold_by", "stratify")

# Like list(...), but an option with a value for each row is first looked for among the columns of the data, as in lm().
# The arguments have dots in their names so that no option matches them.
options_among <- function(.data, .frame, ...) {
  written <- eval(substitute(alist(...)))
  options <- lapply(seq_along(written), function(place) {
    option <- c(names(written)[place], "")[1]
    plain <- function() ...elt(place)
    if (option %in% c(row_options, "subset")) among_columns(option, written[[place]], plain, .data, .frame) else plain()
  })
  names(options) <- names(written)
  if (!is.null(options[["na.action"]])) {
    if (!identical(options[["na.action"]], stats::na.omit) && !identical(options[["na.action"]], "na.omit")) {
      refuse(
        "bad-input", "`na.action` can only be na.omit. `missing = \"indicator\"` keeps incomplete rows, and predict() gives a value ",
        "or NA for every row."
      )
    }
    options[["na.action"]] <- NULL
  }
  if (!is.null(options[["family"]])) {
    options[["family"]] <- family_name(options[["family"]])
  }
  options
}

among_columns <- function(option, written, plain, data, frame) {
  columns <- if (is.data.frame(data)) names(data)
  if (!is.name(written)) {
    return(if (any(free_names(written) %in% columns)) eval(written, lapply(data, without_missing_codes), frame) else plain())
  }
  name <- as.character(written)
  if (!name %in% columns && !(is_text(data) && option != "subset")) {
    return(plain())
  }
  column_before_variable(option, name, tryCatch(plain(), error = function(error) NA), data)
}

# A file's columns are not known here, so there a variable with a value for each row comes first.
column_before_variable <- function(option, name, variable, data) {
  if (is.null(variable) || is_text(variable)) {
    return(variable)
  }
  if (is.atomic(variable) && NROW(variable) > 1) {
    if (is_text(data)) {
      return(variable)
    }
    if (!isTRUE(all.equal(as.vector(variable), as.vector(data[[name]])))) {
      text <- paste0("`", option, " = ", name, "` takes the column of the data, as lm() does, and not the variable of that name.")
      warning(coded_condition("warning", "idle-option", text))
    }
  }
  if (option == "subset") data[[name]] else name
}

# In d$w, the name w is no variable.
free_names <- function(piece) {
  if (!is.call(piece)) {
    return(if (is.name(piece)) as.character(piece))
  }
  parts <- as.list(piece)[-1]
  unlist(lapply(if (is.name(piece[[1]]) && as.character(piece[[1]]) %in% c("$", "@")) parts[1] else parts, free_names))
}

family_name <- function(family) {
  if (is.function(family)) {
    family <- tryCatch(family(), error = function(error) NULL)
  } else if (!is.list(family)) {
    return(family)
  }
  if (!inherits(family, "family")) {
    refuse("bad-input", "`family` must be a name such as \"cox\", or one of R's families, such as binomial.")
  }
  links <- c(gaussian = "identity", binomial = "logit", poisson = "log")
  if (!identical(unname(links[family$family]), family$link)) {
    refuse(
      "bad-input", "`family` is ", family$family, " with the link ", family$link, ", which cannot be fitted. There are ",
      toString(paste(names(links), "with the link", links)), ", and \"cox\"."
    )
  }
  family$family
}

# Makes each vector with a value for each row a column, and applies `subset` to all columns alike.
with_row_options <- function(problem, options) {
  for (option in intersect(row_options, names(options))) {
    if (!is.null(options[[option]]) && !is_text(options[[option]])) {
      column <- paste0("(", option, ")")
      problem$columns[[column]] <- row_values(options[[option]], option, problem$rows)
      options[[option]] <- column
    }
  }
  if (!is.null(options[["subset"]])) {
    problem <- with_rows(problem, subset_places(options[["subset"]], problem))
  }
  options[["subset"]] <- NULL
  list(problem = problem, options = options)
}

row_values <- function(values, option, rows) {
  if (is.null(rows)) {
    refuse("bad-input", "`", option, "` must name a column where `data` is a file.")
  }
  if (NROW(values) != rows) {
    refuse("bad-input", "`", option, "` must name a column, or have a value for each of the ", rows, " rows.")
  }
  values
}

subset_places <- function(subset, problem) {
  rows <- problem$rows
  if (is.null(rows)) {
    refuse("bad-input", "`subset` needs a data frame, and `data` is a file.")
  }
  if (is.logical(subset) && length(subset) == rows) {
    return(which(unname(subset)))
  }
  if (!is.numeric(subset) || !all(abs(subset) %in% seq_len(rows)) || length(unique(sign(subset))) > 1) {
    refuse("bad-input", "`subset` must be TRUE or FALSE for each of the ", rows, " rows, or list their numbers.")
  }
  seq_len(rows)[subset]
}

with_rows <- function(problem, places) {
  take <- function(values) if (length(dim(values)) == 2) values[places, , drop = FALSE] else without_missing_codes(values)[places]
  problem$columns <- lapply(problem$columns, take)
  if (!is.null(problem$sparse)) {
    problem$sparse$matrix <- take(problem$sparse$matrix)
  }
  problem$row_names <- problem$row_names[places]
  problem$places <- places
  problem$rows <- length(places)
  problem
}
