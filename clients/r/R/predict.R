#' Predict for new rows
#'
#' @param object The result of [cv_vgpencr()], or of [vgpencr()] with `lambda` or `level`.
#' @param newdata A data frame, a matrix or the path of a file. Columns are found by name. If the fit's `x` or this
#'   matrix has no names, they are taken in order.
#' @param ... Options of the program's `predict`:
#'   * `type`: `"response"`, the default, for a mean, a probability or a relative risk; or `"link"`.
#'   * `rule` or `lambda`: another model of the fit's path, as in [coef.vgpencr()].
#'   * `times`: for a Cox model, the times at which to give the probability of survival.
#'   * `interval`: for a Gaussian model from [cv_vgpencr()], the level of prediction intervals, such as 0.9.
#'   * `genotypes`: the prefix of the new rows' PLINK files. `absent_variants = "mean"` counts a variant that they lack as its
#'     mean in training, and `ungenotyped = "drop"` gives `NA` for a person whom they lack.
#'   * `unseen_levels = "na"` gives `NA` for a row with a level that the training data did not have.
#'   * `filled_in`: whether to add the share of each row's genetic score that means filled in.
#' @return A vector with a prediction for each row, which is `NA` where a predictor is missing. With `times`, `filled_in` or
#'   `interval`, a data frame whose first column is that vector.
#' @examplesIf has_vgpencr_program()
#' fit <- cv_vgpencr(mpg ~ ns(wt, df = 2) + hp, mtcars, folds = 5)
#' predict(fit, data.frame(wt = c(2, 3.5), hp = 110))
#' @export
predict.vgpencr <- function(object, newdata, ...) {
  if (missing(newdata) || !(is.data.frame(newdata) || is_matrix(newdata) || is_text(newdata))) {
    refuse("bad-input", "`newdata` must be a data frame, a matrix or the path of a file. For the fit's own rows, use fitted().")
  }
  table <- if (is_text(newdata)) table_of(newdata) else matrix_table(newdata, new_names(newdata, object[["x"]]))
  predictions <- with_scratch(function(scratch) {
    model <- write_models(object, list(...), scratch)
    parse_predictions(run_program(c("predict", model, stage(table, list(...), scratch, "newdata")), scratch))
  })
  if (ncol(predictions) == 1) predictions[[1]] else predictions
}

new_names <- function(newdata, training) {
  if (is.null(training) || (training$is_named && !is.null(colnames(newdata)))) {
    return(if (is.data.frame(newdata)) names(newdata) else column_names(newdata))
  }
  if (ncol(newdata) != length(training$names)) {
    refuse("unknown-column", "`newdata` has ", ncol(newdata), " columns, but `x` had ", length(training$names), ".")
  }
  training$names
}
