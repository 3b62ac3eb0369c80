#' Plot a fit
#'
#' Draws the cross-validated error with its standard errors, the path of the coefficients, or an inference's curves and intervals.
#' With a link those are ratios, and a curve is compared with its reference value. [open_report()] has more plots.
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
  ratio <- unname(c(binomial = "Odds ratio", poisson = "Rate ratio", cox = "Hazard ratio")[x$summary[["family"]]])
  curves <- curves_of(x)
  intervals <- readable_intervals(x)
  panels <- c(split(curves, factor(curves$group, unique(curves$group))), if (nrow(intervals) > 0) list(intervals))
  if (length(panels) == 0) {
    refuse("bad-input", "No group with a curve or a coefficient of its own is kept or significant, so there are no intervals to plot.")
  }
  chosen <- list(...)
  in_panels(panels, function(table) {
    if (!is.na(ratio)) {
      table[c("estimate", "lower", "upper")] <- exp(table[c("estimate", "lower", "upper")])
    }
    if (is.null(table[["label"]])) plot_curve(table, ratio, chosen) else plot_intervals(table, ratio, chosen)
  })
  invisible(x)
}

# An inference that an earlier release saved has its curves only centred, and against their bases' own arguments.
curves_of <- function(inference) {
  curves <- inference[["curves"]]
  if (is.null(curves)) {
    old <- inference$effects
    curves <- data.frame(group = old$group, variable = old$group, value = old$x, estimate = old$effect, old[c("lower", "upper")])
  }
  curves[is.finite(curves$estimate), ]
}

# A coefficient of a curve's basis means nothing alone.
readable_intervals <- function(inference) {
  columns <- inference$intervals
  columns <- columns[!columns$group %in% c(inference$summary[["curved_groups"]], inference$effects$group), ]
  contrasts <- inference[["contrasts"]]
  contrasts <- contrasts[!is.na(contrasts$estimate), ]
  labelled <- function(table, labels) {
    is_placed <- which(nzchar(table[["at"]]))
    labels[is_placed] <- paste0(labels[is_placed], "\n", table[["at"]][is_placed])
    data.frame(label = as.character(labels), table[c("estimate", "lower", "upper")])
  }
  rbind(
    if (NROW(contrasts) > 0) labelled(contrasts, paste(contrasts$variable, contrasts$value, "against", contrasts$reference)),
    labelled(columns, columns$column)
  )
}

plot_curve <- function(curve, ratio, chosen) {
  none <- if (is.na(ratio)) 0 else 1
  reference <- c(curve[["reference"]], NA)[1]
  title <- if (is.na(ratio)) "Effect" else ratio
  heights <- c(none, curve$estimate, curve$lower, curve$upper)
  open_plot(
    curve$value, heights[is.na(ratio) | heights > 0], chosen, c(line_style, point_style), log = if (is.na(ratio)) "" else "y",
    xlab = curve$variable[1], ylab = if (is.na(reference)) title else paste(title, "against", format(reference))
  )
  band <- curve[is.finite(curve$upper - curve$lower), ]
  graphics::polygon(c(band$value, rev(band$value)), c(band$lower, rev(band$upper)), col = "grey88", border = NA)
  graphics::abline(h = none, lty = 2)
  draw(graphics::lines, chosen, line_style, x = curve$value, y = curve$estimate, lwd = 2)
  draw(graphics::points, chosen, point_style, x = reference, y = none, pch = 19)
}

plot_intervals <- function(intervals, ratio, chosen) {
  none <- if (is.na(ratio)) 0 else 1
  places <- rev(seq_len(nrow(intervals)))
  margins <- graphics::par("mai")
  margins[2] <- min(0.3 + max(graphics::strwidth(intervals$label, "inches")), graphics::par("fin")[1] / 2)
  previous <- graphics::par(mai = margins)
  on.exit(graphics::par(previous))
  limits <- c(none, intervals$estimate, intervals$lower, intervals$upper)
  open_plot(
    limits[is.na(ratio) | limits > 0], c(0.5, max(places) + 0.5), chosen, c(line_style, point_style),
    log = if (is.na(ratio)) "" else "x", xlab = if (is.na(ratio)) "Estimate" else ratio, ylab = "", yaxt = "n"
  )
  graphics::abline(v = none, lty = 2)
  draw(graphics::segments, chosen, line_style, x0 = within_plot(intervals$lower), y0 = places, x1 = within_plot(intervals$upper))
  draw(graphics::points, chosen, point_style, x = intervals$estimate, y = places, pch = 19)
  graphics::axis(2, places, intervals$label, las = 1, tick = FALSE)
}

# Up to nine share a page, unless the user has laid out the device.
in_panels <- function(panels, plot_one) {
  if (length(panels) > 1 && all(graphics::par("mfrow") == 1)) {
    previous <- graphics::par(mfrow = grDevices::n2mfrow(min(length(panels), 9)), mar = c(4, 4, 2, 1))
    on.exit(graphics::par(previous))
  }
  lapply(panels, plot_one)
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
