skip_without_program <- function() {
  testthat::skip_if_not(vgpencr::has_vgpencr_program(), "the vgpencr program is not installed")
}

# Factors out of alphabetical order, missing values, doubles of 17 digits, and names that trouble shells and spreadsheets.
awkward_data <- function(rows = 150) {
  withr::local_seed(1)
  data <- data.frame(
    dose = stats::rnorm(rows), il6 = stats::runif(rows), noise = stats::rnorm(rows),
    site = factor(sample(c("west", "east", "mid, \"old\""), rows, TRUE), c("west", "mid, \"old\"", "unused", "east")),
    smokes = sample(c(TRUE, FALSE), rows, TRUE), diet = sample(c("fish", "meat"), rows, TRUE)
  )
  signal <- data$dose + (data$site == "east") + sin(4 * data$il6)
  data$y <- signal + stats::rnorm(rows)
  data$ill <- stats::rbinom(rows, 1, stats::plogis(signal - 1))
  data$visits <- stats::rpois(rows, exp(signal / 2))
  data$time <- stats::rexp(rows, exp(signal))
  data$died <- stats::rbinom(rows, 1, 0.8)
  data$dose[3] <- NA
  data$site[5] <- NA
  data$diet[8] <- NA
  names(data)[1:3] <- c("dose $(mg); 'x'", "IL-6 \u00b5g", "=1+1")
  data
}

write_exactly <- function(data, path) {
  is_text <- !vapply(data, is.numeric, NA)
  data[!is_text] <- lapply(data[!is_text], sprintf, fmt = "%.17g")
  utils::write.csv(data, path, row.names = FALSE, quote = which(is_text), fileEncoding = "UTF-8")
  path
}

run_command <- function(...) {
  processx::run(vgpencr::vgpencr_program(), c(...))$stdout
}

# By JSON's parser, which always finds the nearest double.
numbers_in <- function(csv, column) {
  cells <- utils::read.csv(text = csv, colClasses = "character")[[column]]
  vapply(cells, function(cell) if (is.na(cell)) NA_real_ else as.double(jsonlite::parse_json(cell)), 0, USE.NAMES = FALSE)
}

scratch_folders <- function() {
  list.files(tempdir(), "^vgpencr-")
}

cars_fit <- local({
  fit <- NULL
  function() {
    if (is.null(fit)) {
      fit <<- vgpencr::cv_vgpencr(mpg ~ ns(wt, df = 2) + hp + factor(gear) + qsec, datasets::mtcars, folds = 5)
    }
    fit
  }
})
