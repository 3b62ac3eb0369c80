#' Plot a fit
#'
#' Draws the cross-validated error with its standard errors, the path of the coefficients, or an inference's intervals.
#' [open_report()] has more plots.
#'
#' @param x The result of [cv_vgpencr()], [vgpencr()] or [infer_vgpencr()].
#' @param ... Graphical parameters, such as `main`. `col`, `lty` and `lwd` style the lines, and `col`, `pch`, `cex` and `bg` the points.
#' @return `x`, invisibly.
#' @examplesIf has_vgpencr_program()
#' plot(cv_vgpencr(mpg ~ ., mtcars, folds = 5))
#' @export
plot.vgpencr <- function(x, ...) {
  path <- path_matrix(x)
  path <- path[rownames(path) != "(Intercept)", , drop = FALSE]
  lambda <- x$path$lambda
  chosen <- list(...)
  open_plot(lambda, c(0, path), chosen, line_style, log = "x", xlim = rev(range(lambda)), xlab = "lambda", ylab = "Coefficient")
  if (nrow(path) > 0) {
    groups <- x$path_coefficients$group[match(rownames(path), x$path_coefficients$column)]
    draw(graphics::matlines, chosen, line_style, x = lambda, y = t(path), lty = 1, col = match(groups, unique(groups)))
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
  chosen <- list(...)
  open_plot(
    curve$lambda, c(lower, upper), chosen, c(line_style, point_style),
    log = "x", xlim = rev(range(curve$lambda)), xlab = "lambda", ylab = "Cross-validated error"
  )
  draw(graphics::segments, chosen, line_style, x0 = curve$lambda, y0 = lower, y1 = upper, col = "grey75")
  draw(graphics::points, chosen, point_style, x = curve$lambda, y = curve$error, pch = 20, col = "firebrick")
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
  labels <- intervals$column
  is_placed <- which(nzchar(intervals[["at"]]))
  labels[is_placed] <- paste0(labels[is_placed], "\n", intervals[["at"]][is_placed])
  margins <- graphics::par("mai")
  margins[2] <- min(0.3 + max(graphics::strwidth(labels, "inches")), graphics::par("fin")[1] / 2)
  previous <- graphics::par(mai = margins)
  on.exit(graphics::par(previous))
  limits <- c(0, intervals$estimate, intervals$lower, intervals$upper)
  chosen <- list(...)
  open_plot(limits, c(0.5, max(places) + 0.5), chosen, c(line_style, point_style), xlab = "Coefficient", ylab = "", yaxt = "n")
  graphics::abline(v = 0, lty = 2)
  draw(graphics::segments, chosen, line_style, x0 = within_plot(intervals$lower), y0 = places, x1 = within_plot(intervals$upper))
  draw(graphics::points, chosen, point_style, x = intervals$estimate, y = places, pch = 19)
  graphics::axis(2, places, labels, las = 1, tick = FALSE)
  invisible(x)
}

line_style <- c("col", "lty", "lwd")
point_style <- c("col", "pch", "cex", "bg")

# An open interval runs to the edge, where segments() would leave it out.
within_plot <- function(limits) {
  edges <- range(graphics::grconvertX(0:1, "npc"))
  pmin(pmax(limits, edges[1]), edges[2])
}

draw <- function(marks, chosen, style, ...) {
  do.call(marks, utils::modifyList(list(...), chosen[names(chosen) %in% style]))
}

# `styles` are those that the plot's marks take. plot() itself warns of a name that is no graphical parameter.
open_plot <- function(x, y, chosen, styles, ...) {
  chosen <- arguments_among("plot", chosen, setdiff(names(chosen), c("", "y", "type", setdiff(point_style, styles))))
  chosen <- chosen[!names(chosen) %in% styles]
  defaults <- list(x = range(x, finite = TRUE), y = range(y, finite = TRUE), type = "n", ...)
  do.call(graphics::plot, utils::modifyList(defaults, chosen))
}
