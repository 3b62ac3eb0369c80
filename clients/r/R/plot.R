#' Plot a fit
#'
#' Draws the cross-validated error with its standard errors, the path of the coefficients, or an inference's intervals.
#' [open_report()] has more plots.
#'
#' @param x The result of [cv_vgpencr()], [vgpencr()] or [infer_vgpencr()].
#' @param ... Graphical parameters, such as `main`.
#' @return `x`, invisibly.
#' @examplesIf has_vgpencr_program()
#' plot(cv_vgpencr(mpg ~ ., mtcars, folds = 5))
#' @export
plot.vgpencr <- function(x, ...) {
  path <- path_matrix(x)
  path <- path[rownames(path) != "(Intercept)", , drop = FALSE]
  lambda <- x$path$lambda
  open_plot(lambda, c(0, path), list(...), log = "x", xlim = rev(range(lambda)), xlab = "lambda", ylab = "Coefficient")
  if (nrow(path) > 0) {
    groups <- x$path_coefficients$group[match(rownames(path), x$path_coefficients$column)]
    graphics::matlines(lambda, t(path), lty = 1, col = match(groups, unique(groups)))
  }
  graphics::abline(v = x$summary[["lambda"]], lty = 2)
  invisible(x)
}

#' @rdname plot.vgpencr
#' @export
plot.cv_vgpencr <- function(x, ...) {
  curve <- x$cv_curve
  lower <- curve$error - curve$se
  upper <- curve$error + curve$se
  open_plot(
    curve$lambda, c(lower, upper), list(...),
    log = "x", xlim = rev(range(curve$lambda)), xlab = "lambda", ylab = "Cross-validated error"
  )
  graphics::segments(curve$lambda, lower, y1 = upper, col = "grey75")
  graphics::points(curve$lambda, curve$error, pch = 20, col = "firebrick")
  graphics::abline(v = x$summary[["lambda"]], lty = 2)
  graphics::axis(3, curve$lambda, curve$selected, tick = FALSE, line = -0.8)
  invisible(x)
}

#' @rdname plot.vgpencr
#' @export
plot.vgpencr_inference <- function(x, ...) {
  intervals <- x$intervals
  if (nrow(intervals) == 0) {
    refuse("bad-input", "No group is kept or significant, so there are no intervals to plot.")
  }
  places <- rev(seq_len(nrow(intervals)))
  margins <- graphics::par("mai")
  margins[2] <- min(0.3 + max(graphics::strwidth(intervals$column, "inches")), graphics::par("fin")[1] / 2)
  previous <- graphics::par(mai = margins)
  on.exit(graphics::par(previous))
  limits <- c(0, intervals$lower, intervals$upper)
  open_plot(limits, c(0.5, max(places) + 0.5), list(...), xlab = "Coefficient", ylab = "", yaxt = "n")
  graphics::abline(v = 0, lty = 2)
  graphics::segments(intervals$lower, places, intervals$upper)
  graphics::points(intervals$estimate, places, pch = 19)
  graphics::axis(2, places, intervals$column, las = 1, tick = FALSE)
  invisible(x)
}

open_plot <- function(x, y, chosen, ...) {
  defaults <- list(x = range(x, finite = TRUE), y = range(y, finite = TRUE), type = "n", ...)
  do.call(graphics::plot, utils::modifyList(defaults, chosen))
}
