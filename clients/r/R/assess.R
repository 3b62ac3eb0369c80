#' Judge a model on new rows
#'
#' Gives the error, the AUC and the Brier score or C, and the calibration's slope and intercept, each with an interval.
#'
#' @param fit The result of [cv_vgpencr()], or of [vgpencr()] with `lambda` or `level`.
#' @param newdata A data frame with the predictors and the outcome, or the path of a file. For a fit of a matrix, the new matrix.
#' @param y For a fit of a matrix, the new response.
#' @param ... Options of the program's `assess`:
#'   * `times`: for a Cox model, the times at which to compare predicted with observed survival.
#'   * `weights`, `fold_by` and `subset`, as for [cv_vgpencr()]. Rows with one value of `fold_by` are one cluster in the intervals.
#'   * `rule` or `lambda`: another model of the fit's path, as for [predict.vgpencr()].
#'   * `level`: of the intervals, 0.95 by default.
#'   * `unseen_levels = "na"` leaves out the rows with a level that the training data did not have.
#'   * `event`, where the new rows code the event otherwise; and `out`, a folder that keeps the result files.
#'
#'   For `plot()`, graphical parameters.
#' @param x The result of `assess_vgpencr()`.
#' @return An object of class `vgpencr_assessment`, with the figures in `summary` and, for `times`, the data frame `calibration`.
#'   `tidy()` gives a row for each figure, `plot()` draws the calibration at `times`, and [open_report()] has more plots.
#' @examplesIf has_vgpencr_program()
#' fit <- cv_vgpencr(stations ~ ns(mag, df = 3) + depth, quakes[1:500, ], folds = 5)
#' tidy(assess_vgpencr(fit, quakes[501:1000, ]))
#' @export
assess_vgpencr <- function(fit, newdata, ..., y = NULL) {
  if (!inherits(fit, "vgpencr") || inherits(fit, "vgpencr_inference")) {
    refuse("bad-input", "There is no model to assess. Use cv_vgpencr(), or give vgpencr() a `lambda` or a `level`.")
  }
  if (missing(newdata) || !(is.data.frame(newdata) || is_matrix(newdata) || is_text(newdata))) {
    refuse("bad-input", "`newdata` must be a data frame, a matrix or the path of a file.")
  }
  options <- options_among(newdata, parent.frame(), ...)
  call <- settled_call(match.call(), "assess_vgpencr", options)
  table <- observed_table(fit, newdata, y)
  with_scratch(function(scratch) {
    kept <- options[["out"]]
    options[["out"]] <- if (is.null(kept)) file.path(scratch, "results") else kept
    model <- write_models(fit, options, scratch)
    printed <- run_program(c("assess", model, stage(table, options, scratch, "newdata")), scratch, call = call)
    results <- c(read_results(options[["out"]], character()), read_messages(options[["out"]], printed, !is.null(kept)))
    structure(results[intersect(c("summary", "calibration", "report", "printed", "warnings"), names(Filter(Negate(is.null), results)))],
              class = "vgpencr_assessment")
  })
}

observed_table <- function(fit, newdata, y) {
  if (is.null(fit[["x"]]) != is.null(y) || (!is.null(y) && is_text(newdata))) {
    refuse("bad-input", "A fit of a matrix needs the new matrix and `y = `. A fit of a formula takes its outcome from `newdata` alone.")
  }
  if (!is.null(y)) {
    colnames(newdata) <- new_names(newdata, fit[["x"]])
    return(matrix_problem(newdata, y, NULL))
  }
  written <- fit[["call"]][["formula"]]
  formula <- if (is.call(written)) paste(deparse(written[[2]], width.cutoff = 500, backtick = TRUE), "~ 1") else written
  table <- if (is_text(newdata)) table_of(newdata) else matrix_table(newdata, new_names(newdata, NULL))
  if (is_text(formula)) with_survival_response(c(list(formula = formula), table), emptyenv()) else table
}

#' @rdname assess_vgpencr
#' @export
print.vgpencr_assessment <- function(x, ...) {
  warn_of_idle("print", list(...), "See ?assess_vgpencr.")
  cat(x$printed)
  invisible(x)
}

#' @rdname assess_vgpencr
#' @export
tidy.vgpencr_assessment <- function(x, ...) {
  warn_of_idle("tidy", list(...), "See ?assess_vgpencr.")
  measures <- intersect(c("error", "auc", "brier", "concordance", "calibration_slope", "calibration_intercept"), names(x$summary))
  part <- function(key) vapply(x$summary[measures], function(figure) as.double(c(figure[[key]], NA)[1]), 0, USE.NAMES = FALSE)
  data.frame(measure = measures, estimate = part("mean"), std.error = part("se"), conf.low = part("lower"), conf.high = part("upper"))
}

#' @rdname assess_vgpencr
#' @export
plot.vgpencr_assessment <- function(x, ...) {
  if (is.null(x[["calibration"]])) {
    refuse("bad-input", "plot() draws a Cox model's calibration at `times`. open_report() has the other plots.")
  }
  groups <- x$calibration[x$calibration$group > 0, ]
  chosen <- list(...)
  in_panels(split(groups, groups$time), function(at) {
    limits <- c(at$predicted, at$observed, at$lower, at$upper)
    open_plot(
      limits, limits, chosen, c(line_style, point_style),
      xlab = paste("Predicted survival at", format(at$time[1])), ylab = "Observed survival"
    )
    graphics::abline(0, 1, lty = 2)
    draw(graphics::segments, chosen, line_style, x0 = at$predicted, y0 = at$lower, y1 = at$upper)
    draw(graphics::points, chosen, point_style, x = at$predicted, y = at$observed, pch = 19)
  })
  invisible(x)
}
