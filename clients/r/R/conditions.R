#' Warnings and errors
#'
#' The program's warnings and refusals arrive as R conditions of class `vgpencr_warning` and `vgpencr_error`. Each has
#' its code in `$code`, and as a further class: the code `rows-dropped` gives the class `vgpencr_rows_dropped`.
#' Sentences may be reworded in a later release, but codes stay. They are listed in `docs/reference/diagnostics.md`.
#'
#' @name vgpencr_conditions
#' @examplesIf has_vgpencr_program()
#' tryCatch(vgpencr(Ozone ~ ., airquality), vgpencr_rows_dropped = function(warning) warning$code)
NULL

coded_condition <- function(kind, code, text, ...) {
  structure(
    list(message = text, call = NULL, code = code, ...),
    class = c(paste0("vgpencr_", c(chartr("-", "_", code), kind)), kind, "condition")
  )
}

refuse <- function(code, ...) {
  stop(coded_condition("error", code, paste0(...)))
}

refuse_arguments <- function(method, ..., .topic = method) {
  if (...length() > 0) {
    name <- c(setdiff(...names(), c("", NA)), "...")[1]
    refuse("bad-input", method, "() does not take `", name, "` here. See ?", .topic, ".vgpencr.")
  }
}

# For arguments without which the result is still right, and which other code passes to any method, as print() does in a list.
warn_of_idle <- function(method, arguments, reason = paste0("See ?", method, ".vgpencr.")) {
  if (length(arguments) > 0) {
    given <- if (is.null(names(arguments))) character(length(arguments)) else names(arguments)
    named <- toString(unique(ifelse(nzchar(given), sprintf("`%s`", given), "an unnamed argument")))
    warning(coded_condition("warning", "idle-option", paste0(method, "() has no use for ", named, " here. ", reason)))
  }
}

# The arguments that have one of these names. Any other gets a warning.
arguments_among <- function(method, arguments, known) {
  is_known <- seq_along(arguments) %in% which(names(arguments) %in% known)
  warn_of_idle(method, arguments[!is_known])
  arguments[is_known]
}

# The program gives a message in parts. Users of this package know its flags as arguments, and its files as elements of a fit.
in_r_terms <- function(parts) {
  paste(vapply(parts, part_in_r_terms, ""), collapse = "")
}

part_in_r_terms <- function(part) {
  option <- part[["option"]]
  if (!is.null(part[["table"]])) {
    paste0("$", part[["table"]])
  } else if (is.null(option)) {
    part[["text"]]
  } else if (option == "help") {
    ""
  } else {
    paste0("`", chartr("-", "_", option), if (!is.null(part[["value"]])) paste(" =", as_literal(part[["value"]])), "`")
  }
}

# A label such as 01 keeps its quotes, as the number would reach the program as 1.
as_literal <- function(value) {
  number <- suppressWarnings(as.numeric(value))
  if (is.finite(number) && as.character(number) == value) value else encodeString(value, quote = "\"")
}
