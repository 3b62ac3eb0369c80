#' Print and summarise a fit
#'
#' `print()` shows the program's own table. `summary()` adds the formula, the coefficients that are not 0, and the
#' run's warnings. Under the hybrid prior it lists those that differ from their background.
#'
#' @param x,object The result of [cv_vgpencr()], [vgpencr()] or [infer_vgpencr()].
#' @param ... For printing a summary's coefficients: `digits`, `quote`, `right`, `row.names`, `max`, `na.print` and `print.gap`, as in
#'   [print.data.frame()]. Any other argument gets a warning.
#' @return `summary()` gives a list with `formula`, `coefficients` and `warnings`. `print()` gives `x`, invisibly.
#' @examplesIf has_vgpencr_program()
#' summary(vgpencr(mpg ~ wt + hp + factor(gear), mtcars, level = 0.95))
#' @export
print.vgpencr <- function(x, ...) {
  warn_of_idle("print", list(...))
  cat(x$printed)
  invisible(x)
}

#' @rdname print.vgpencr
#' @export
summary.vgpencr <- function(object, ...) {
  warn_of_idle("summary", list(...))
  table <- object[["intervals"]]
  if (is.null(table) && !is.null(object[["coefficients"]])) {
    table <- object$coefficients
    table <- table[table$coefficient != if (is.null(table[["background"]])) 0 else table$background, ]
  }
  run <- object$summary
  # A fit of an earlier release has its warnings in the program's words alone.
  messages <- if (is.null(object[["warnings"]])) as.character(run$warnings) else object[["warnings"]]
  warnings <- data.frame(code = as.character(run$warning_codes), message = messages)
  structure(
    list(formula = run$formula, printed = object$printed, coefficients = table, warnings = warnings),
    class = "summary.vgpencr"
  )
}

#' @rdname print.vgpencr
#' @export
print.summary.vgpencr <- function(x, ...) {
  has_table <- NROW(x$coefficients) > 0
  chosen <- arguments_among("print", list(...), if (has_table) c("digits", "quote", "right", "row.names", "max", "na.print", "print.gap"))
  cat(x$formula, "\n\n", x$printed, sep = "")
  if (has_table) {
    cat("\nCoefficients:\n")
    do.call(print, c(list(x$coefficients), utils::modifyList(list(row.names = FALSE), chosen)))
    if (!is.null(x$coefficients[["background"]])) {
      cat("\nEvery other column has a small coefficient from the background, which coef() gives.\n")
    }
  }
  cat(sprintf("\nWarning (%s): %s\n", x$warnings$code, x$warnings$message), sep = "")
  invisible(x)
}

#' Open the report
#'
#' Shows the run's findings and plots, as one page that needs no network.
#'
#' @param fit The result of [cv_vgpencr()], [vgpencr()], [infer_vgpencr()] or [assess_vgpencr()].
#' @param file Where to write the page.
#' @param browse Whether to open it in a browser.
#' @return The page's path, invisibly.
#' @examplesIf has_vgpencr_program()
#' open_report(cv_vgpencr(mpg ~ wt + hp + qsec, mtcars, folds = 5))
#' @export
open_report <- function(fit, file = tempfile("vgpencr-report-", fileext = ".html"), browse = interactive()) {
  if (!inherits(fit, c("vgpencr", "vgpencr_assessment"))) {
    refuse("bad-input", "`fit` must come from cv_vgpencr(), vgpencr(), infer_vgpencr() or assess_vgpencr().")
  }
  write_text(fit$report, file)
  if (browse) {
    utils::browseURL(normalizePath(file))
  }
  invisible(file)
}
