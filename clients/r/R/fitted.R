#' Fitted values and residuals
#'
#' They are those of the rows that the model was fitted to, so they flatter it. For held-out predictions, give [cv_vgpencr()]
#' `save_predictions = TRUE`.
#'
#' As `lm()` does, a fit keeps the columns that its formula uses. `keep_data = FALSE` leaves them out, as for a fit that is to be shared.
#'
#' @param object,x The result of [cv_vgpencr()], or of [vgpencr()] with `lambda` or `level`. `nobs()` takes any result.
#' @param type For `fitted()`, as in [predict.vgpencr()]. For `residuals()`, `"response"`, `"deviance"` or `"pearson"`, and for a Cox
#'   model `"martingale"` or `"deviance"`. The default is that of `lm()`, `glm()` and `coxph()`.
#' @param data The data frame that the model was fitted to, if its other columns are wanted too.
#' @param newdata Other rows to predict for.
#' @param type.predict,type.residuals As `type`.
#' @param ... For `augment()` with `newdata`, the options of [predict.vgpencr()]. Otherwise refused.
#' @return `fitted()` and `residuals()` give a vector for the rows in use, with their row names. `augment()` gives those rows with the
#'   columns `.fitted` and `.resid`, or `newdata` with `.fitted`. `nobs()` counts the rows in use, also of a Cox model.
#' @examplesIf has_vgpencr_program()
#' fit <- vgpencr(mpg ~ wt + hp, mtcars, level = 0.95)
#' plot(fitted(fit), residuals(fit))
#' @importFrom stats fitted
#' @export
fitted.vgpencr <- function(object, type = c("response", "link"), ...) {
  refuse_arguments("fitted", ...)
  own_values(object, own_rows(object, "fitted"), fitted_column(match.arg(type)))
}

#' @rdname fitted.vgpencr
#' @importFrom stats residuals
#' @export
residuals.vgpencr <- function(object, type = NULL, ...) {
  refuse_arguments("residuals", ..., .topic = "fitted")
  rows <- own_rows(object, "residuals")
  own_values(object, rows, residual_column(object, rows, type))
}

#' @rdname fitted.vgpencr
#' @importFrom stats nobs
#' @export
nobs.vgpencr <- function(object, ...) {
  others <- list(...)
  others[["use.fallback"]] <- NULL
  warn_of_idle("nobs", others, "See ?fitted.vgpencr.")
  object$summary[["rows"]]
}

#' @importFrom generics augment
#' @export
generics::augment

#' @rdname fitted.vgpencr
#' @method augment vgpencr
#' @export
augment.vgpencr <- function(x, data = NULL, newdata = NULL, ...,
                            type.predict = c("response", "link"), type.residuals = NULL) { # nolint: object_name_linter. As in broom.
  scale <- match.arg(type.predict)
  if (!is.null(newdata)) {
    if (!is.data.frame(newdata)) {
      refuse("bad-input", "`newdata` must be a data frame.")
    }
    predictions <- as.data.frame(stats::predict(x, newdata, type = scale, ...))
    newdata[c(".fitted", sprintf(".%s", names(predictions)[-1]))] <- predictions
    return(newdata)
  }
  refuse_arguments("augment", ..., .topic = "fitted")
  rows <- own_rows(x, "augment")
  table <- own_table(x$training, data)[rows$row, , drop = FALSE]
  table[c(".fitted", ".resid")] <- rows[c(fitted_column(scale), residual_column(x, rows, type.residuals))]
  table
}

# What the program needs to read the rows of a fit again.
training_rows <- function(problem, options) {
  terms <- tryCatch(str2lang(problem$formula), error = function(error) quote(.))
  named <- unlist(options[intersect(row_options, names(options))])
  table <- problem[intersect(c("columns", "rows", "sparse", "path", "row_names", "places"), names(problem))]
  if (!is.null(table$path)) {
    table$path <- located(table$path)
  } else if (!has_wildcard(terms)) {
    table$columns <- table$columns[names(table$columns) %in% c(all.vars(terms), named, "IID", "FID", "#IID", "#FID")]
  }
  reading <- c("weights", "na", "separator", "decimal", "encoding", "skip", "sheet", "genotypes", "ungenotyped", "matrix", "matrix_names")
  list(
    table = table, options = options[intersect(reading, names(options))], folds = setdiff(named, options[["weights"]]),
    stamp = if (!is.null(table$path)) file.mtime(table$path)
  )
}

own_rows <- function(fit, method) {
  if (is.null(fit[["model"]])) {
    refuse("bad-input", "There is no model for ", method, "(). Use cv_vgpencr(), or give vgpencr() a `lambda` or a `level`.")
  }
  training <- fit[["training"]]
  if (is.null(training)) {
    refuse(
      "bad-input", method, "() needs the fit's rows, and it has none: it was made with `keep_data = FALSE`, or saved by an earlier ",
      "release. Use predict(fit, data), or fit it again."
    )
  }
  if (!is.null(training$stamp) && !identical(file.mtime(training$table$path), training$stamp)) {
    refuse("bad-input", method, "() needs the fit's rows, but ", training$table$path, " has changed or gone.")
  }
  # The fit has given the warnings about these rows already.
  rows <- suppressWarnings(classes = "vgpencr_warning", with_scratch(function(scratch) {
    model <- write_text(fit$model, file.path(scratch, "model"))
    options <- c(training$options, list(fold_by = training$folds[1][length(training$folds) > 0]))
    parse_predictions(run_program(c("residuals", model, stage(training$table, Filter(length, options), scratch)), scratch))
  }))
  if (nrow(rows) != fit$summary[["rows"]]) {
    refuse("bad-input", method, "() finds ", nrow(rows), " rows, where the fit had ", fit$summary[["rows"]], ". Use predict(fit, data).")
  }
  rows
}

own_values <- function(fit, rows, column) {
  names <- fit$training$table$row_names
  stats::setNames(rows[[column]], if (is.null(names)) rows$row else names[rows$row])
}

own_table <- function(training, data) {
  table <- training$table
  if (is.null(data) && is.null(table$path)) {
    return(structure(table$columns, class = "data.frame", row.names = make.unique(as.character(table$row_names))))
  }
  if (!is.data.frame(data)) {
    refuse("bad-input", "`data` must be the data frame that the model was fitted to.")
  }
  if (!is.null(table$places)) {
    data <- data[table$places, , drop = FALSE]
  }
  is_same <- function(name) identical(without_missing_codes(data[[name]]), without_missing_codes(table$columns[[name]]))
  if (is.null(table$path) && (nrow(data) != table$rows || !all(vapply(intersect(names(data), names(table$columns)), is_same, NA)))) {
    refuse("bad-input", "`data` is not what the model was fitted to. For other rows, give `newdata`.")
  }
  data
}

fitted_column <- function(type) {
  if (type == "link") "link" else "prediction"
}

# Rows that share risk sets have no Pearson residual.
residual_column <- function(fit, rows, type) {
  types <- if (all(is.na(rows$pearson))) {
    c(martingale = "response", deviance = "deviance")
  } else if (identical(c(fit$summary[["family"]], "gaussian")[1], "gaussian")) {
    c(response = "response", deviance = "deviance", pearson = "pearson")
  } else {
    c(deviance = "deviance", pearson = "pearson", response = "response")
  }
  if (!is.null(type) && !(is_text(type) && type %in% names(types))) {
    refuse("bad-input", "This model's residuals are of the types ", toString(encodeString(names(types), quote = "\"")), ".")
  }
  types[[if (is.null(type)) 1 else type]]
}
