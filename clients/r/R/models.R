# Another rule or lambda takes its model from the fit's path, which the program looks for beside the model.

picks_other_model <- function(options) {
  !is.null(options[["rule"]]) || !is.null(options[["lambda"]])
}

# Returns the file that the program is to be given.
write_models <- function(fit, options, scratch) {
  if (length(options[["lambda"]]) > 1) {
    refuse("bad-input", "`lambda` must be one number.")
  }
  has_path <- picks_other_model(options) && !is.null(fit[["all_models"]])
  if (is.null(fit[["model"]]) && !has_path) {
    refuse("bad-input", "There is no model to predict with. Use cv_vgpencr(), or give vgpencr() a `lambda` or a `level`.")
  }
  path <- if (has_path) write_text(fit[["all_models"]], file.path(scratch, "path_models.json"))
  if (is.null(fit[["model"]])) path else write_text(fit[["model"]], file.path(scratch, "model.json"))
}

other_coefficients <- function(fit, options) {
  table <- with_scratch(function(scratch) {
    text <- run_program(c("coef", write_models(fit, options, scratch), as_flags(options)), scratch)
    parse_table(text, c(fit[["x"]]$names, fit[["coefficients"]]$column))
  })
  own <- fit[["coefficients"]]
  if (is.null(own) || nrow(own) == nrow(table)) {
    return(table)
  }
  # The models of a wide matrix leave out the groups that none of them uses.
  found <- match(paste(own$group, own$column), paste(table$group, table$column))
  data.frame(own[c("group", "column")], coefficient = ifelse(is.na(found), 0, table$coefficient[found]))
}
